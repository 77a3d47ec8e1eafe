import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { vimc } from '../../agent/simulator/models/recorded.js';
import { TIMINGS } from '../../agent/simulator/models/timings.js';
import { TestGateway } from '../support/gateway.js';
import { addHost, errorCode, node, untilSignal, untilNode } from './support.js';

let gateway, alpha, beta;

beforeAll(async () => {
  gateway = await TestGateway.start();
  alpha = await addHost(gateway, 'alpha', { labels: { site: 'oslo' }, models: [vimc()] });
  beta = await addHost(gateway, 'beta', { labels: { site: 'lisbon' } });
  const gamma = await addHost(gateway, 'gamma', { labels: { site: 'oslo' } });
  beta.bridge.hardware.setSignal('unplugged');
  gamma.bridge.hardware.setSignal(TIMINGS['1080p50']);
  gamma.webcam.hardware.unplug();
  await untilSignal(gateway, beta.bridge, 'NO_SIGNAL');
  await untilNode(gateway, gamma.webcam, 'present', { present: false });
  await untilNode(gateway, gamma.bridge.dvPorts[0], 'detected { name }', {
    detected: { name: '1920x1080p50' },
  });
  await gamma.agent.stop();
  await untilNode(gateway, gamma, 'online', { online: false });
});

afterAll(() => gateway.close());

describe('filters', () => {
  test.each([
    ['{}', 'alpha beta gamma'],
    ['{name: "beta"}', 'beta'],
    ['{online: false}', 'gamma'],
    ['{labels: {name: "site", value: "oslo"}}', 'alpha gamma'],
    ['{search: "SITE=oslo alp"}', 'alpha'],
    ['{origin: IMPORTED}', ''],
    ['{device: {driver: "uvcvideo"}}', 'alpha beta'],
    ['{device: {driver: "uvcvideo", hostName: "beta"}}', 'beta'],
  ])('hosts with %s', async (filter, names) => {
    const { hosts } = await gateway.query(`{ hosts(filter: ${filter}) { nodes { name } } }`);
    expect(hosts.nodes.map(({ name }) => name).join(' ')).toBe(names);
  });

  test.each([
    ['{hostName: "gamma"}', 'gamma/rkisp1 gamma/unicam'],
    ['{present: false}', 'gamma/uvcvideo'],
    ['{present: null, model: "Full HD Webcam"}', 'alpha/uvcvideo beta/uvcvideo gamma/uvcvideo'],
    ['{driver: "unicam", hostOnline: true, labels: {name: "site", value: "oslo"}}', 'alpha/unicam'],
    ['{entityFunction: LENS}', 'alpha/vimc'],
    ['{search: "beta IMX219"}', 'beta/rkisp1'],
    ['{signal: {statuses: NO_SIGNAL}}', 'beta/unicam'],
    ['{signal: {height: 1080, refreshRate: 60}}', 'alpha/unicam'],
    ['{signal: {refreshRate: 50}}', 'gamma/unicam'],
    ['{signal: {refreshRate: 59.94}}', ''],
    ['{finding: {codes: "NO_SIGNAL"}}', 'beta/unicam'],
    ['{id: ""}', ''],
  ])('devices with %s', async (filter, names) => {
    const { devices } = await gateway.query(
      `{ devices(filter: ${filter}) { nodes { driver host { name } } } }`,
    );
    expect(devices.nodes.map(({ host, driver }) => `${host.name}/${driver}`).join(' ')).toBe(names);
  });

  test.each([
    [undefined, 9],
    [null, 9],
    [{}, 9],
    [{ present: null }, 10],
    [{ present: false }, 1],
    [{ driver: null, labels: null, signal: null }, 9],
    [{ labels: { name: 'site', value: 'lisbon' }, signal: { statuses: 'NO_SIGNAL' } }, 1],
  ])('%j as a variable selects %i devices', async (filter, totalCount) => {
    const query = 'query ($filter: DeviceFilter) { devices(filter: $filter) { totalCount } }';
    expect(await gateway.query(query, { filter })).toEqual({ devices: { totalCount } });
  });

  test('a variable that is left out or null inside a filter is told apart', async () => {
    const query = 'query ($present: Boolean) { devices(filter: {present: $present}) { totalCount } }';
    expect((await gateway.query(query, {})).devices.totalCount).toBe(9);
    expect((await gateway.query(query, { present: null })).devices.totalCount).toBe(10);
  });

  test('ports and findings are listed over the fleet', async () => {
    const data = await gateway.query(`{
      dvPorts(filter: {statuses: NO_SIGNAL}) { nodes { id cable detected { name } } }
      findings(filter: {codes: "NO_SIGNAL"}) { nodes { subjects { id } device { id } fix { shell } } }
    }`);
    const [{ id }] = beta.bridge.dvPorts;
    expect(data.dvPorts.nodes).toEqual([{ id, cable: false, detected: null }]);
    expect(data.findings.nodes).toEqual([{ subjects: [{ id }], device: { id: beta.bridge.id }, fix: null }]);
  });

  test('totals count what a filter selects', async () => {
    const data = await gateway.query(`{
      all: totals { hosts hostsOnline hostsOffline devices signals { status count } labels { value count } }
      lisbon: totals(filter: {hostName: "beta", driver: "unicam"}) { hosts drivers { value count } findings { code count } }
    }`);
    expect(data.all).toMatchObject({ hosts: 3, hostsOnline: 2, hostsOffline: 1, devices: 9 });
    expect(data.all.signals).toEqual([
      { status: 'LOCKED', count: 2 },
      { status: 'NO_SIGNAL', count: 1 },
    ]);
    expect(data.all.labels[0]).toEqual({ value: 'site=oslo', count: 2 });
    expect(data.lisbon).toEqual({
      hosts: 1,
      drivers: [{ value: 'unicam', count: 1 }],
      findings: [{ code: 'NO_SIGNAL', count: 1 }],
    });
  });
});

describe('paging', () => {
  const page = async (list, args) =>
    (
      await gateway.query(
        `{ ${list}(${args}) { nodes { id } pageInfo { hasNextPage hasPreviousPage startCursor endCursor } } }`,
      )
    )[list];

  test.each(['hosts', 'devices', 'dvPorts', 'findings', 'changes'])(
    '%s come once each, in order',
    async (list) => {
      const seen = [];
      for (let after = null, more = true; more;) {
        const { nodes, pageInfo } = await page(list, `first: 2, after: ${JSON.stringify(after)}`);
        seen.push(...nodes);
        [after, more] = [pageInfo.endCursor, pageInfo.hasNextPage];
      }
      expect(seen.length).toBeGreaterThan(2);
      expect(seen).toEqual((await page(list, 'first: 1000')).nodes);
    },
  );

  test('changes page backwards', async () => {
    const seen = [];
    for (let before = null, more = true; more;) {
      const { nodes, pageInfo } = await page('changes', `last: 3, before: ${JSON.stringify(before)}`);
      seen.unshift(...nodes);
      [before, more] = [pageInfo.startCursor, pageInfo.hasPreviousPage];
    }
    expect(seen).toEqual((await page('changes', 'first: 1000')).nodes);
  });

  test('totalCount spans all pages', async () => {
    expect(await gateway.query('{ devices(first: 0) { totalCount nodes { id } } }')).toEqual({
      devices: { totalCount: 9, nodes: [] },
    });
  });
});

describe('a graph', () => {
  test('is walked both ways', async () => {
    const { entities } = await node(
      gateway,
      alpha.camera.id,
      `entities(name: "rkisp1_csi") {
      function rawFunction upstream { name } all: upstream(enabledOnly: false) { name } downstream { name }
      pads { direction flags rawFlags format { text rawCode } links { enabled } } }`,
    );
    const [{ upstream, all, downstream, pads, ...csi }] = entities;
    expect(csi).toEqual({ function: 'VID_IF_BRIDGE', rawFunction: String(0x5002) });
    expect([upstream, all, downstream].map(({ length }) => length)).toEqual([1, 2, 5]);
    expect([upstream[0].name, downstream[0].name]).toEqual([expect.stringMatching(/^imx219/), 'rkisp1_isp']);
    expect(pads[0]).toMatchObject({ direction: 'SINK', flags: ['SINK', 'MUST_CONNECT'], rawFlags: '5' });
    expect(pads[0].format).toEqual({ text: 'SRGGB10_1X10/1920x1080', rawCode: String(0x300f) });
    expect(pads[0].links.map(({ enabled }) => enabled).sort()).toEqual([false, true]);
  });

  test('has links of three kinds, and is exported', async () => {
    const device = await node(
      gateway,
      alpha.others[0].id,
      'links { __typename } text: export(format: MEDIA_CTL) dot: export(format: DOT) json: export(format: JSON)',
    );
    const times = (count, __typename) => Array(count).fill({ __typename });
    expect(device.links).toEqual([
      ...times(8, 'DataLink'),
      ...times(11, 'InterfaceLink'),
      ...times(2, 'AncillaryLink'),
    ]);
    expect(device.text).toContain('- entity 1: Sensor A (');
    expect(device.dot).toMatch(/^digraph/);
    expect(JSON.parse(device.json).info.driver).toBe('vimc');
  });

  test('is found by id, key and name', async () => {
    const data = await gateway.query(`{
      device(id: "${beta.webcam.key}") { id } byKey: host(id: "${beta.key}") { id } byName: host(name: "beta") { id }
    }`);
    expect(data).toEqual({ device: { id: beta.webcam.id }, byKey: { id: beta.id }, byName: { id: beta.id } });
  });
});

describe('bad input', () => {
  test.each(['', 'nonsense', 'Device.unknown', 'constructor.a', 'Change.x', 'Change.99999', 'Pad.a.t1.AAAA'])(
    'the id "%s" names nothing',
    async (id) => {
      const query = 'query ($id: ID!) { node(id: $id) { id } device(id: $id) { id } host(id: $id) { id } }';
      expect(await gateway.query(query, { id })).toEqual({ node: null, device: null, host: null });
    },
  );

  test.each([
    ['hosts(first: 1001) { totalCount }', 'PAGE_SIZE_LIMIT'],
    ['devices(first: -1) { totalCount }', 'PAGE_SIZE_LIMIT'],
    ['devices(after: "x") { totalCount }', 'INVALID_CURSOR'],
    ['changes(after: "x") { nodes { id } }', 'INVALID_CURSOR'],
    ['changes(first: 1, last: 1) { nodes { id } }', 'INVALID_PAGE'],
    ['host { id }', 'BAD_INPUT'],
    ['device(id: "x", revision: 1, at: "2025-01-01T00:00:00Z") { id }', 'BAD_INPUT'],
    [
      'hosts(filter: {labels: [{name: "a", value: "1"}, {name: "a", value: "2"}]}) { totalCount }',
      'INVALID_VALUE',
    ],
  ])('%s gives %s', async (field, code) => {
    expect(await errorCode(gateway, `{ ${field} }`)).toBe(code);
  });

  test.each(['yesterday', '2025-02-30T00:00:00Z', '2025-01-01T00:00:00', 5])(
    '%s is no DateTime',
    async (at) => {
      const inVariable = await gateway.request('query ($at: DateTime) { hosts(at: $at) { totalCount } }', {
        at,
      });
      const inText = await gateway.request(`{ hosts(at: ${JSON.stringify(at)}) { totalCount } }`);
      expect(inVariable.errors[0].message).toContain('Expected type DateTime');
      expect(inText.errors[0].message).toContain('a date, a time and an offset');
    },
  );
});
