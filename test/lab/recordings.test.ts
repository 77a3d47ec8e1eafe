// Makes the simulator's recordings. With `--update` it replaces them, and without it they must not have changed.
import fs from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { BOOT_TIMEOUT_MS, Lab } from './lab.js';

const repo = path.resolve(import.meta.dirname, '../..');

const RECORD_ALL = `
import fs from 'node:fs';
import { pack } from '${repo}/dist/agent/simulator/recorder/pack.js';
import { recordModel } from '${repo}/dist/agent/simulator/recorder/record.js';
import { loadLinuxKernel } from '${repo}/dist/native/linux.js';

const kernel = loadLinuxKernel();
for (const [number, name] of ['vivid', 'vimc', 'uvcvideo'].entries()) {
  fs.writeFileSync(name + '.json', pack(await recordModel(kernel, 'media' + number, name)));
}`;

let lab;

beforeAll(async () => {
  lab = await Lab.boot({ kernel: '6.12' });
  await lab.run('modprobe vivid; modprobe vimc');
  await lab.plug(0);
  fs.writeFileSync(path.join(lab.work, 'record.mjs'), RECORD_ALL);
  await lab.run('node record.mjs');
}, BOOT_TIMEOUT_MS);

afterAll(() => lab?.powerOff());

test.each(['vivid', 'vimc', 'uvcvideo'])('the recording of %s is what the driver says', async (name) => {
  const recording = fs.readFileSync(path.join(lab.work, `${name}.json`), 'utf8');
  await expect(recording).toMatchFileSnapshot(path.join(repo, `agent/simulator/recordings/${name}.json`));
});
