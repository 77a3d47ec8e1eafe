import { expect, test } from 'vitest';
import { openSubscriptions } from '../access/transports.js';
import { button, expectText, openDashboard, startFleet } from './support/browser.js';

test('GraphiQL runs a query and a subscription with no other host, and keeps no token', async () => {
  const { gateway, name, bridge } = await startFleet();
  const page = await openDashboard({ url: gateway.url });
  const result = page.getByRole('region', { name: 'Result Window' });
  const execute = () => button(page, /^Execute query/).click();

  await page.goto(`${gateway.url}/graphql#token=${gateway.token}`);
  await execute();
  await expectText(result).toContain(name);
  expect(page.url()).not.toContain(gateway.token);

  const subscription = 'subscription { signalChanged { status } }';
  await page.goto(`${gateway.url}/graphql?query=${encodeURIComponent(subscription)}#token=${gateway.token}`);
  await execute();
  await expect.poll(() => openSubscriptions(gateway)).toBe(1);
  bridge.levers.setSignal('unstable');
  await expectText(result).toContain('UNSTABLE');
  expect(await page.evaluate(() => JSON.stringify(localStorage))).not.toContain(gateway.token);
}, 180_000);
