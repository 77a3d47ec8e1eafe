import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    testTimeout: 60_000,
    hookTimeout: 120_000,
    expect: { requireAssertions: true, poll: { timeout: 20_000, interval: 25 } },
    setupFiles: ['test/support/seed.ts'],
    // graphql ships two builds, and its classes must come from the one that Node loads for the libraries.
    alias: [{ find: /^graphql$/, replacement: 'graphql/index.js' }],
  },
});
