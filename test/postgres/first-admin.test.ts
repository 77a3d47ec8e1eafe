import { expect, onTestFinished, test } from 'vitest';
import { expectRotation, works } from '../access/first-admin-cases.js';
import { TestGateway } from '../support/gateway.js';
import { Postgres } from '../support/postgres.js';

test("a gateway's first admin token is rotated, and that of another gateway stays", async () => {
  const postgres = await Postgres.create();
  onTestFinished(() => postgres.remove());
  const databaseUrl = await postgres.createDatabase();
  const [gateway, other] = [
    await TestGateway.start({ databaseUrl }),
    await TestGateway.start({ databaseUrl }),
  ];
  onTestFinished(() => Promise.all([gateway.close(), other.close()]));
  await expectRotation(gateway);
  expect(await works(gateway, other.token)).toBe(true);
});
