/** For each distinct value of a column, the positions of the records that have it, in one order of all records. */
export class InvertedIndex {
  /** The positions, grouped by the code of their value. */
  readonly #positions: Int32Array;
  /** Where the group of each code starts. A last entry ends the last group. */
  readonly #starts: Int32Array;

  /** @param codes for each record, the code of its value, which is below `codeCount` */
  constructor(order: Int32Array, codes: readonly number[], codeCount: number) {
    const starts = new Int32Array(codeCount + 1);
    for (const code of codes) starts[code + 1] = (starts[code + 1] as number) + 1;
    for (let code = 0; code < codeCount; code += 1) {
      starts[code + 1] = (starts[code + 1] as number) + (starts[code] as number);
    }
    const next = starts.slice();
    this.#positions = new Int32Array(order.length);
    for (let index = 0; index < order.length; index += 1) {
      const position = order[index] as number;
      const code = codes[position] as number;
      this.#positions[next[code] as number] = position;
      next[code] = (next[code] as number) + 1;
    }
    this.#starts = starts;
  }

  get bytes(): number {
    return this.#positions.byteLength + this.#starts.byteLength;
  }

  /** The caller must not change the array. */
  positionsWith(code: number): Int32Array {
    return this.#positions.subarray(this.#starts[code], this.#starts[code + 1]);
  }
}
