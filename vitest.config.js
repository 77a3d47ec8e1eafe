import os from 'node:os';
import { defineConfig } from 'vitest/config';

/** The folders under test/ that need the Debian packages in their packages.txt. */
export const SYSTEM_SUITES = ['lab', 'postgres', 'browser', 'system'];

export default defineConfig({
  test: {
    maxWorkers: Math.max(2, os.availableParallelism() - 1),
    // Beside an emulated guest on two cores, a test can take ten times as long as it does alone.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    expect: { requireAssertions: true, poll: { timeout: 60_000, interval: 25 } },
    setupFiles: ['test/support/seed.ts'],
    // graphql ships two builds, and its classes must come from the one that Node loads for the libraries.
    alias: [{ find: /^graphql$/, replacement: 'graphql/index.js' }],
    projects: [
      {
        extends: true,
        test: {
          name: 'plain',
          include: ['test/**/*.test.ts'],
          exclude: SYSTEM_SUITES.map((name) => `test/${name}/**`),
        },
      },
      ...SYSTEM_SUITES.map((name) => ({
        extends: /** @type {const} */ (true),
        test: { name, include: [`test/${name}/**/*.test.ts`], fileParallelism: name !== 'lab' },
      })),
    ],
  },
});
