/*
 * The loops that narrow a list of positions. None changes the list that it is given, which may be a
 * sort order that all queries share.
 *
 * A typed array lies outside the heap, where it is costly to make and to collect. So the loops
 * write into one that is kept for the purpose, and copy out only what has passed.
 */

let scratch = new Int32Array(0);

/** An array of at least this length, which the caller must be done with before it awaits anything. */
function scratchFor(length: number): Int32Array {
  if (scratch.length < length) scratch = new Int32Array(2 * length);
  return scratch;
}

/**
 * Keeps the positions whose value has the verdict 1. It adds the verdict to the count instead of
 * branching on it, which would often be mispredicted.
 * @param verdicts by the code of a value
 */
export function keepByVerdict(positions: Int32Array, codes: readonly number[], verdicts: Uint8Array): Int32Array {
  const kept = scratchFor(positions.length);
  let count = 0;
  for (let index = 0; index < positions.length; index += 1) {
    const position = positions[index] as number;
    kept[count] = position;
    count += verdicts[codes[position] as number] as number;
  }
  return count === positions.length ? positions : kept.slice(0, count);
}

/** All that lies on one side of a number or a date. */
export interface MeasureBound {
  readonly limit: number;
  /** 1 for what lies above the limit, and -1 for what lies below it. */
  readonly sign: 1 | -1;
  /** Judges a value whose measure is the limit itself. */
  passesAtLimit(code: number): boolean;
}

/**
 * Keeps the positions whose measure lies within the bound.
 * @param measures by the code of a value
 */
export function keepByBound(
  positions: Int32Array,
  codes: readonly number[],
  measures: Float64Array,
  { limit, sign, passesAtLimit }: MeasureBound,
): Int32Array {
  const kept = scratchFor(positions.length);
  let count = 0;
  for (let index = 0; index < positions.length; index += 1) {
    const position = positions[index] as number;
    const code = codes[position] as number;
    const excess = sign * ((measures[code] as number) - limit);
    kept[count] = position;
    if (excess > 0 || (excess === 0 && passesAtLimit(code))) count += 1;
  }
  return count === positions.length ? positions : kept.slice(0, count);
}
