import fc from 'fast-check';

// A fixed seed keeps CI repeatable. FUZZ_SEED and FUZZ_RUNS give the long form.
fc.configureGlobal({
  seed: Number(process.env.FUZZ_SEED ?? 1),
  numRuns: Number(process.env.FUZZ_RUNS ?? 100),
});
