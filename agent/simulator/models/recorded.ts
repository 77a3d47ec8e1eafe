import fs from 'node:fs';
import type { DeviceModel } from '../description.js';
import { unpack } from '../recorder/pack.js';
import { withVividBehaviour } from './vivid.js';

/** Reads the file when it is first asked for, and once. */
function recorded(name: string, complete = (model: DeviceModel): DeviceModel => model): () => DeviceModel {
  const file = new URL(`../recordings/${name}.json`, import.meta.url);
  let model: DeviceModel | undefined;
  return () => (model ??= complete(unpack(fs.readFileSync(file, 'utf8')) as DeviceModel));
}

export const vivid = recorded('vivid', withVividBehaviour);
export const vimc = recorded('vimc');
/** One of the kernel lab's USB cameras. */
export const labCamera = recorded('uvcvideo');
