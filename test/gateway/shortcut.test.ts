import { afterAll, beforeAll, expect, test } from 'vitest';
import { TestGateway } from '../support/gateway.js';

let gateway;
let texts = 0;

beforeAll(async () => {
  gateway = await TestGateway.start({ limits: { queryCost: 3000 } });
  for (const site of ['north', 'south']) await gateway.addHost({ name: site, labels: { site } });
});
afterAll(() => gateway.close());

async function post(parameters, { accept = '*/*', client = gateway } = {}) {
  const response = await client.fetch('/graphql', {
    method: 'POST',
    headers: { 'content-type': 'application/json', accept },
    body: JSON.stringify(parameters),
  });
  return { status: response.status, type: response.headers.get('content-type'), body: await response.text() };
}

/** A query that the gateway has never seen. */
const fresh = (query) => `${query} # ${++texts}`;

const HOSTS = 'query Hosts($first: Int = 5) { hosts(first: $first) { nodes { name } } }';

test.each([
  '*/*',
  'application/json',
  'application/graphql-response+json',
  'application/graphql-response+json, application/json',
  'application/graphql-response+json,application/json;q=0.9',
  'text/plain',
])('a known query is answered like a new one, to a client that accepts %s', async (accept) => {
  const known = fresh(HOSTS);
  await gateway.query(known);
  for (const rest of [
    {},
    { variables: { first: 1 }, operationName: 'Hosts', extensions: { client: 'any' } },
    { variables: { first: 5000 } },
    { variables: { first: 'many' } },
    { variables: [1] },
    { operationName: 'Other' },
    { extensions: 'none' },
    { surplus: 1 },
  ]) {
    const expected = await post({ query: fresh(HOSTS), ...rest }, { accept });
    expect(await post({ query: known, ...rest }, { accept }), JSON.stringify(rest)).toEqual(expected);
  }
});

test("a known query keeps to each token's hosts and role", async () => {
  const client = await gateway.clientAs('VIEWER', { labels: [{ name: 'site', value: 'south' }] });
  expect((await gateway.query(HOSTS)).hosts.nodes).toHaveLength(2);
  expect((await client.query(HOSTS)).hosts.nodes).toEqual([{ name: 'south' }]);
  const tokens = '{ tokens { __typename } }';
  await gateway.query(tokens);
  expect((await client.request(tokens)).errors[0].extensions.code).toBe('FORBIDDEN');
});

test('a known query still draws on the budget', async () => {
  const reads = Array.from({ length: 20 }, (_, index) => `c${index}: changes(first: 1) { __typename }`);
  const query = `query ($some: Boolean!) { cursor ... @include(if: $some) { ${reads.join(' ')} } }`;
  await gateway.query(query, { some: false });
  const { data, errors } = await gateway.request(query, { some: true });
  expect([data, errors[0].extensions.code]).toEqual([null, 'LIMIT_EXCEEDED']);
});

test('each operation of one document is run when it is named', async () => {
  const query = 'query A { a: __typename } query B { b: __typename }';
  for (const operationName of ['A', 'B', 'A', 'B']) {
    const { body } = await post({ query, operationName });
    expect(JSON.parse(body).data).toEqual({ [operationName.toLowerCase()]: 'Query' });
  }
});

test('ports are found by their signal as it changes, and only by those who may see them', async () => {
  const query =
    '{ dvPorts(filter: { statuses: [UNSTABLE, NO_SIGNAL] }) { nodes { device { host { name } } } } }';
  const names = async (client) =>
    (await client.query(query)).dvPorts.nodes.map((port) => port.device.host.name);
  const stranger = await gateway.clientAs('VIEWER', { labels: [{ name: 'site', value: 'north' }] });
  const { host } = await gateway.addHost({ name: 'east' });
  const [bridge] = host.kernel.devices;
  expect(await names(gateway)).toEqual([]);
  bridge.setSignal('unplugged');
  await expect.poll(() => names(gateway)).toEqual(['east']);
  expect(await names(stranger)).toEqual([]);
  bridge.setSignal(bridge.reception().configured);
  await expect.poll(() => names(gateway)).toEqual([]);
});
