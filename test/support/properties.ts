import fc from 'fast-check';

/** SEED and RUNS make another run of the properties, or a longer one. */
export const runs = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 100) };

export const check = (...args) => fc.assert(fc.asyncProperty(...args), runs);
