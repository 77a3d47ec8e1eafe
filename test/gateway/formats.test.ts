import fs from 'node:fs';
import path from 'node:path';
import { gunzipSync } from 'node:zlib';
import { onTestFinished, test } from 'vitest';
import { scratchFolder } from '../agent/support/surroundings.js';
import { TestGateway } from '../support/gateway.js';
import { expectWhole, FIRST_ADMIN, storedFormats } from './support/stored-format.js';

test.each(storedFormats('sqlite-'))('%s opens whole, and takes further writes', async (_name, folder) => {
  const dataDir = scratchFolder();
  fs.writeFileSync(
    path.join(dataDir, 'mediafleet.db'),
    gunzipSync(fs.readFileSync(path.join(folder, 'database.gz'))),
  );
  const gateway = await TestGateway.start({ dataDir, adminToken: FIRST_ADMIN });
  onTestFinished(() => gateway.close());
  await expectWhole(gateway, folder);
});
