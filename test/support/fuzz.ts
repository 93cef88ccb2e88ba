/** Settings for fast-check. For a longer search, set FUZZ_SEED to any number and FUZZ_TIMES to a factor. */
export const fuzzing = (numRuns: number) => ({
  seed: Number(process.env.FUZZ_SEED ?? 1),
  numRuns: numRuns * Number(process.env.FUZZ_TIMES ?? 1),
});
