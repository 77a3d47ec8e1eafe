// Runs in the lab's guest too. The same seeded writes go to a real vimc and to the simulated one.
import { Dice } from '../../../agent/simulator/fleet/dice.js';
import { Rig } from '../../contract/rig.js';

const SUBDEVS = ['Sensor A', 'Sensor B', 'Debayer A', 'Debayer B', 'Scaler', 'RGB/YUV Input'];
const CAPTURES = ['Raw Capture 0', 'Raw Capture 1', 'RGB/YUV Capture'];
const SIZES = [
  [640, 480],
  [640, 480],
  [320, 240],
  [321, 243],
  [8, 9000],
];
/** SRGGB8, SBGGR8, RGB888 and one that vimc lacks. */
const CODES = [0x3014, 0x3001, 0x100a, 0x2008];
const PIXEL_FORMATS = ['RGGB', 'BA81', 'RGB3', 'YUYV'].map((text) => Buffer.from(text).readUInt32LE());
const CAPTURE = 1;

const brief = ({ width, height, code, pixelFormat, planes }) => ({
  width,
  height,
  code,
  pixelFormat,
  planes,
});
const outcome = (call) => call.catch((error) => error.errno ?? Promise.reject(error));

async function toggleLink(rig, dice) {
  const media = await rig.media('vimc');
  const { pads, links } = await media.topology();
  const { sourceId, sinkId, flags } = dice.pick(links.filter((link) => link.flags >>> 28 === 0));
  const [source, sink] = [sourceId, sinkId].map((id) => pads.find((pad) => pad.id === id));
  return ['link', sourceId, sinkId, await outcome(media.setupLink({ source, sink, flags: flags ^ 1 }))];
}

async function setPadFormat(rig, dice) {
  const [name, pad, [width, height], code] = [
    dice.pick(SUBDEVS),
    dice.below(2),
    dice.pick(SIZES),
    dice.pick(CODES),
  ];
  const node = await rig.node(name);
  const format = { ...(await node.getPadFormat(0)), width, height, code };
  const set = await outcome(node.setPadFormat(pad, format).then(brief));
  return ['pad', name, pad, brief(format), set, await outcome(node.getPadFormat(1).then(brief))];
}

async function setFormat(rig, dice) {
  const [name, [width, height], pixelFormat] = [
    dice.pick(CAPTURES),
    dice.pick(SIZES),
    dice.pick(PIXEL_FORMATS),
  ];
  const node = await rig.node(name);
  const format = { ...(await node.getFormat(CAPTURE)), width, height, pixelFormat };
  return ['format', name, width, height, pixelFormat, await outcome(node.setFormat(format).then(brief))];
}

async function tryStream(rig, name) {
  const node = await rig.node(name);
  const { count } = await node.requestBuffers(CAPTURE, 2);
  for (let index = 0; index < count; index++) await node.queueBuffer(CAPTURE, index);
  const result = await outcome(node.streamOn(CAPTURE).then(() => 'streams'));
  await node.close();
  return ['stream', name, result];
}

/** Makes every pipeline valid, then breaks it in one place: most random states are simply broken. */
async function streamAfterOneWrite(rig, dice) {
  const size = { width: 64, height: 48 };
  const [bayer, rgb] = [CODES[0], CODES[2]];
  for (const name of SUBDEVS) {
    const node = await rig.node(name);
    const code = /Sensor|Debayer/.test(name) ? bayer : rgb;
    await node.setPadFormat(0, { ...(await node.getPadFormat(0)), ...size, code });
  }
  for (const name of CAPTURES) {
    const node = await rig.node(name);
    const pixelFormat = PIXEL_FORMATS[name.startsWith('Raw') ? 0 : 2];
    await node.setFormat({ ...(await node.getFormat(CAPTURE)), ...size, pixelFormat });
  }
  const write = await dice.pick([toggleLink, setPadFormat, setFormat, () => 'nothing'])(rig, dice);
  return [write, await tryStream(rig, dice.pick(CAPTURES))];
}

/** One line for each round: what was asked and what came of it. */
export async function exerciseVimc(kernel, rounds) {
  const dice = new Dice('vimc');
  const lines = [];
  while (lines.length < rounds) {
    const round = dice.pick([setPadFormat, setFormat, streamAfterOneWrite, streamAfterOneWrite]);
    await Rig.run(kernel, async (rig) => void lines.push(JSON.stringify(await round(rig, dice))));
  }
  return lines;
}
