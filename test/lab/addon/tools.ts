import assert from 'node:assert/strict';
import { BufferType, ControlFlag, ControlType, LinkFlag } from '../../../native/constants.js';
import { fourcc, HDMI_INPUT, VIVID_CAPTURE, type Cases, type Rig } from '../../contract/rig.js';
import { sh } from './shell.js';

const matches = (text: string, pattern: RegExp): string[][] =>
  [...text.matchAll(pattern)].map((m) => m.slice(1));

async function compareGraph(rig: Rig, driver: string): Promise<void> {
  const media = await rig.media(driver);
  const printed = sh(`media-ctl -d ${media.path} -p`);
  const { model, busInfo } = await media.mediaInfo();
  assert.deepEqual(matches(printed, /^(?:model|bus info) +(.*)$/gm).flat(), [model, busInfo]);

  const { entities, pads, links } = await media.topology();
  const blocks = printed.split(/^- entity /m).slice(1);
  assert.equal(blocks.length, entities.length);
  for (const [i, { id, name }] of entities.entries()) {
    const block = blocks[i] ?? '';
    assert.ok(block.startsWith(`${id}: ${name} (`), block);
    const own = pads.filter(({ entityId }) => entityId === id);
    assert.deepEqual(
      matches(block, /pad(\d+): (Sink|Source)/g),
      own.map(({ index, flags }) => [String(index), flags & 1 ? 'Sink' : 'Source']),
    );
    const outgoing = links
      .filter(({ sourceId }) => own.some((pad) => pad.id === sourceId))
      .map(({ sinkId, flags }) => {
        const sink = pads.find((pad) => pad.id === sinkId);
        const names = Object.entries(LinkFlag).flatMap(([flag, bit]) => (flags & bit ? [flag] : []));
        return `"${entities.find((e) => e.id === sink?.entityId)?.name}":${sink?.index} [${names}]`;
      });
    assert.deepEqual(matches(block, /-> (.*)/g).flat(), outgoing);

    const subdev = /\/dev\/v4l-subdev\d+/.exec(block)?.[0];
    if (!subdev) continue;
    const node = await rig.open(subdev);
    const formats = await Promise.all(own.map(({ index }) => node.getPadFormat(index)));
    assert.deepEqual(
      matches(block, /fmt:\w+\/(\d+x\d+)/g).flat(),
      formats.map(({ width, height }) => `${width}x${height}`),
    );
  }
}

export const toolCases: Cases = {
  "vivid's graph is what media-ctl prints": (rig) => compareGraph(rig, 'vivid'),
  "vimc's graph is what media-ctl prints": (rig) => compareGraph(rig, 'vimc'),
  "a USB camera's graph is what media-ctl prints": (rig) => compareGraph(rig, 'uvcvideo'),

  async "all of vivid's timings are what v4l2-ctl prints"(rig) {
    const node = await rig.hdmi();
    const printed = sh(`v4l2-ctl -d ${node.path} --list-dv-timings`).split('Index:').slice(1);
    const numbers = /(?:Active \w+|Pixelclock|porch|sync|VIC): (\d+)/g;
    const ours = (await node.enumDvTimings(0)).map((t) => [
      ...[t.width, t.height, t.pixelClock, t.hFrontPorch, t.hSync, t.hBackPorch],
      ...[t.vFrontPorch, t.vSync, t.vBackPorch],
      ...(t.interlaced ? [t.ilVFrontPorch, t.ilVSync, t.ilVBackPorch] : []),
      ...[t.cea861Vic, t.hdmiVic].filter(Boolean),
    ]);
    assert.ok(ours.length > 100);
    assert.deepEqual(
      ours,
      printed.map((entry) => matches(entry, numbers).flat().map(Number)),
    );
  },

  async "vivid's controls are what v4l2-ctl prints"(rig) {
    const node = await rig.node(VIVID_CAPTURE);
    const printed = sh(`v4l2-ctl -d ${node.path} --list-ctrls`);
    const controls = (await node.enumControls()).filter(({ type }) => type !== ControlType.CTRL_CLASS);
    const lines = new Map(
      matches(printed, / (0x[0-9a-f]{8}) \((.*)/g).map(([id, rest]) => [Number(id), rest]),
    );
    assert.deepEqual(
      controls.map(({ id }) => id),
      [...lines.keys()],
    );
    const moving = ControlFlag.VOLATILE | ControlFlag.HAS_PAYLOAD;
    const integers = controls.filter(({ type, flags }) => type === ControlType.INTEGER && !(flags & moving));
    const values = await node.getControls(integers);
    assert.ok(integers.length > 5);
    for (const [i, { id, minimum, maximum, step, defaultValue }] of integers.entries()) {
      const facts = `min=${minimum} max=${maximum} step=${step} default=${defaultValue} value=${values[i]}`;
      assert.ok(lines.get(id)?.includes(facts), `${lines.get(id)} lacks ${facts}`);
    }
  },

  async "vivid's formats and EDID are what v4l2-ctl prints"(rig) {
    const node = await rig.hdmi();
    const formats = await node.enumFormats(BufferType.VIDEO_CAPTURE);
    assert.deepEqual(
      formats.map(({ description }) => description),
      matches(
        sh(`v4l2-ctl -d ${node.path} --list-formats`),
        /\[\d+\]: '.*' \((.*?)(?:, csc-.*)?\)$/gm,
      ).flat(),
    );
    const hex = sh(`v4l2-ctl -d ${node.path} --get-edid pad=${HDMI_INPUT}`).replace(/\s/g, '');
    assert.equal(Buffer.from(await node.getEdid(HDMI_INPUT)).toString('hex'), hex);
  },

  async 'a multi-planar format is what v4l2-ctl prints, and streams'(rig) {
    const node = await rig.node('vivid-001-vid-cap');
    const type = BufferType.VIDEO_CAPTURE_MPLANE;
    const format = await node.setFormat({ ...(await node.getFormat(type)), pixelFormat: fourcc('NM12') });
    assert.ok(format.kind === 'pixel' && format.planes.length === 2);
    assert.deepEqual(
      format.planes.flatMap(({ bytesPerLine, sizeImage }) => [bytesPerLine, sizeImage]),
      matches(sh(`v4l2-ctl -d ${node.path} -V`), /(?:Line|Image) *: (\d+)/g).map(Number),
    );
    await node.createBuffers(2, format);
    for (const index of [0, 1]) await node.queueBuffer(type, index);
    await node.streamOn(type);
    const planes = await node.copyBuffer((await node.dequeueBuffer(type, 20_000)) ?? assert.fail());
    const pixels = format.width * format.height;
    assert.deepEqual(
      planes.map(({ length }) => length),
      [pixels, pixels / 2],
    );
  },

  async 'a VBI format is what v4l2-ctl prints'(rig) {
    await (await rig.hdmi()).setInput(1);
    const node = await rig.node('vivid-000-vbi-cap');
    const format = await node.getFormat(BufferType.VBI_CAPTURE);
    assert.ok(format.kind === 'vbi');
    const { samplingRate, offset, samplesPerLine, start, count } = format;
    assert.deepEqual(
      [samplingRate, offset, samplesPerLine, start[0], count[0], start[1], count[1]],
      matches(sh(`v4l2-ctl -d ${node.path} --get-fmt-vbi`), /: (\d+)/g).map(Number),
    );
  },
};
