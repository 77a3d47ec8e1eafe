import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { vivid } from '../../agent/simulator/models/recorded.js';
import { TestGateway } from '../support/gateway.js';
import { addHost, codesOf, mutate, node, OUTCOME } from './support.js';

let gateway, host, video, vividNodes;

beforeAll(async () => {
  gateway = await TestGateway.start();
  host = await addHost(gateway, 'alpha', { models: [vivid()], allowStills: true });
  video = host.webcam.interfaceId('Full HD');
  const { interfaces } = await node(
    gateway,
    host.others[0].id,
    'interfaces { id inputs { index name } outputs { index name } controls { name selfChanging } }',
  );
  vividNodes = {
    capture: interfaces.find(({ inputs }) => inputs.some(({ name }) => name.startsWith('HDMI'))),
    output: interfaces.find(({ outputs }) => outputs.some(({ name }) => name.startsWith('HDMI'))),
  };
});

afterAll(() => gateway.close());

/** Runs a mutation that must succeed, and reads its target. */
async function afterwards(name, input, selection) {
  expect((await mutate(gateway, name, input)).userErrors).toEqual([]);
  return node(gateway, input.padId ?? input.interfaceId, selection);
}

describe('pads', () => {
  test('take a format, an interval and a rectangle', async () => {
    const [sensor, isp] = [host.camera.padId('imx219', 0), host.camera.padId('rkisp1_isp', 0)];
    const rectangle = { left: 8, top: 8, width: 640, height: 480 };
    expect(
      await afterwards(
        'padFormatSet',
        { padId: sensor, code: 'srggb8_1x8', height: null },
        'format { text }',
      ),
    ).toEqual({ format: { text: 'SRGGB8_1X8/1920x1080' } });
    expect(
      await afterwards(
        'padIntervalSet',
        { padId: sensor, interval: { numerator: 1, denominator: 15 } },
        'frameRate',
      ),
    ).toEqual({ frameRate: 15 });
    expect(
      await afterwards('padSelectionSet', { padId: isp, target: 'CROP', rectangle }, 'crop { text }'),
    ).toEqual({ crop: { text: '(8,8)/640x480' } });
  });

  test.each([
    ['padFormatSet', {}],
    ['padFormatSet', { code: 'RGB889_1X24' }],
    ['padFormatSet', { width: -1 }],
    ['padFormatSet', { colorspace: 'mauve' }],
    ['padIntervalSet', { interval: { numerator: 1, denominator: 0 } }],
    ['padSelectionSet', { target: 'CROP', rectangle: { left: 0, top: 0, width: -1, height: 1 } }],
  ])('%s refuses %j', async (name, input) => {
    expect(codesOf(await mutate(gateway, name, { padId: host.camera.padId('imx219', 0), ...input }))).toEqual(
      ['INVALID_VALUE'],
    );
  });
});

describe('video nodes', () => {
  test('report what the driver made of a format', async () => {
    const { steps } = await mutate(gateway, 'videoFormatSet', {
      interfaceId: video,
      pixelFormat: 'YUYV',
      width: 1300,
      height: 720,
    });
    expect(steps).toMatchObject([
      { status: 'APPLIED', adjustments: [{ subject: 'width', requested: 1300, applied: 1280 }] },
    ]);
    const interval = { numerator: 1, denominator: 5 };
    expect(
      await afterwards(
        'videoIntervalSet',
        { interfaceId: video, interval },
        'format { text } captureQueue { frameRate }',
      ),
    ).toEqual({
      format: { text: 'YUYV/1280x720' },
      captureQueue: { frameRate: 5 },
    });
    await mutate(gateway, 'videoFormatSet', { interfaceId: video, width: 640, height: 480 });
    await mutate(gateway, 'videoIntervalSet', {
      interfaceId: video,
      interval: { numerator: 1, denominator: 30 },
    });
  });

  test.each([
    ['input', 'capture', 'selectedInput'],
    ['output', 'output', 'selectedOutput'],
  ])('select an %s, and are cropped on it', async (kind, side, field) => {
    const { id: interfaceId, [`${kind}s`]: connectors } = vividNodes[side];
    const { index } = connectors.find(({ name }) => name.startsWith('HDMI'));
    expect(
      await afterwards(`${kind}Select`, { interfaceId, index }, `${field} { index dvPort { kind } }`),
    ).toEqual({ [field]: { index, dvPort: { kind: kind.toUpperCase() } } });
    const rectangle = { left: 0, top: 0, width: 320, height: 240 };
    const cropped = await afterwards(
      'videoSelectionSet',
      { interfaceId, target: 'CROP', rectangle },
      `queue: ${side}Queue { crop { width } }`,
    );
    expect(cropped.queue.crop.width).toBe(320);
    expect(codesOf(await mutate(gateway, `${kind}Select`, { interfaceId, index: 99 }))).toEqual([
      'NOT_FOUND',
    ]);
  });

  test('refuse a side that they lack', async () => {
    expect(
      codesOf(
        await mutate(gateway, 'videoFormatSet', { interfaceId: video, direction: 'OUTPUT', width: 640 }),
      ),
    ).toEqual(['NOT_SUPPORTED']);
  });
});

describe('controls', () => {
  const set = (...pairs) =>
    mutate(gateway, 'controlsSet', {
      interfaceId: video,
      values: pairs.map(([name, value]) => ({ name, value })),
    });

  test('are set together, automatic modes first, and a clamp is reported', async () => {
    const result = await set(
      ['exposure_time_absolute', '100'],
      ['auto_exposure', 'Manual Mode'],
      ['brightness', 999],
    );
    expect(result).toMatchObject({
      userErrors: [],
      steps: [{ adjustments: [{ subject: 'brightness', requested: 999, applied: 255 }] }],
    });
    const { controls } = await node(
      gateway,
      video,
      'controls(names: ["exposure_time_absolute", "auto_exposure"]) { name type value }',
    );
    expect(controls).toEqual([
      { name: 'auto_exposure', type: 'MENU', value: 1 },
      { name: 'exposure_time_absolute', type: 'INTEGER', value: 100 },
    ]);
  });

  test('take false and zero', async () => {
    expect(codesOf(await set(['white_balance_automatic', false], ['sharpness', 0]))).toEqual([]);
    const { controls } = await node(
      gateway,
      video,
      'controls(names: ["white_balance_automatic", "sharpness"]) { value }',
    );
    expect(controls).toEqual([{ value: false }, { value: 0 }]);
  });

  test('take a value written in the query', async () => {
    await gateway.query(
      `mutation { controlsSet(input: {interfaceId: "${video}", values: {name: "contrast", value: 7}}) { ${OUTCOME} } }`,
    );
    expect(await node(gateway, video, 'controls(names: "contrast") { value }')).toEqual({
      controls: [{ value: 7 }],
    });
  });

  test('take no variable inside a value', async () => {
    const query = `mutation ($n: Int) { controlsSet(input: {interfaceId: "${video}", values: {name: "gain", value: [$n]}}) { ${OUTCOME} } }`;
    expect((await gateway.request(query, { n: 1 })).errors[0].message).toContain('Pass the whole value');
  });

  test('are refused by name and by value', async () => {
    expect((await set(['brightnes', 1])).userErrors).toMatchObject([
      { code: 'NOT_FOUND', message: expect.stringContaining('"brightness"') },
    ]);
    expect(codesOf(await set(['__proto__', 1], ['gain', 'high'], ['contrast', { a: 1 }]))).toEqual([
      'NOT_FOUND',
      'INVALID_VALUE',
      'INVALID_VALUE',
    ]);
    expect(codesOf(await set(['gain', 1], ['gain', 2]))).toEqual(['INVALID_VALUE']);
    expect(codesOf(await set())).toEqual(['INVALID_VALUE']);
  });

  test('that move by themselves are read on demand', async () => {
    const { name } = vividNodes.capture.controls.find(({ selfChanging }) => selfChanging);
    const { controls } = await node(
      gateway,
      vividNodes.capture.id,
      `controls(names: "${name}") { value liveValue }`,
    );
    expect(controls).toEqual([{ value: null, liveValue: expect.any(Number) }]);
  });
});

describe('captureProbe', () => {
  const probe = (input) =>
    mutate(
      gateway,
      'captureProbe',
      { interfaceId: video, frames: 5, ...input },
      `${OUTCOME} still { dataUrl }
      result { frames droppedFrames bufferSets { asked buffers { length } } } command { probe { frames } changes { nodes { probe { frames } } } }`,
    );

  test('measures, and keeps its result but not its still', async () => {
    const { result, still, command } = await probe({
      still: true,
      bufferSets: [{ count: 2 }, { count: 1, size: '4194304' }],
    });
    expect(result).toMatchObject({
      frames: 5,
      bufferSets: [{ asked: 2 }, { asked: 1, buffers: [{ length: '4194304' }] }],
    });
    expect(still.dataUrl).toMatch(/^data:image\/jpeg;base64,\/9j\//);
    expect(command).toMatchObject({ probe: { frames: 5 }, changes: { nodes: [{ probe: { frames: 5 } }] } });
    expect(JSON.stringify(await gateway.query('{ changes(last: 5) { nodes { after } } }'))).not.toContain(
      '/9j/',
    );
  });

  test.each([{ frames: 0 }, { frames: 601 }, { bufferSets: [] }, { bufferSets: [{ count: 1, size: -1 }] }])(
    'refuses %j',
    async (input) => {
      expect(await probe(input)).toMatchObject({ result: null, userErrors: [{ code: 'INVALID_VALUE' }] });
    },
  );

  test('leaves a busy node alone', async () => {
    host.webcam.hardware.startStreaming();
    expect(await probe({})).toMatchObject({ result: null, userErrors: [{ errno: 'EBUSY' }] });
  });
});
