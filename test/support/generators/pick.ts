import fc from 'fast-check';

/** A generator of one of these values. */
export const pick = (...values) => fc.constantFrom(...values);
