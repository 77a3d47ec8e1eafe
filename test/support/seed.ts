import fc from 'fast-check';
import { vi } from 'vitest';

// A fixed seed keeps CI repeatable. FUZZ_RUNS gives the long form, and FUZZ_SEED other cases.
fc.configureGlobal({
  seed: Number(process.env.FUZZ_SEED ?? 1),
  numRuns: Number(process.env.FUZZ_RUNS ?? 100),
});

if (process.env.FUZZ_RUNS) vi.setConfig({ testTimeout: 0 });
