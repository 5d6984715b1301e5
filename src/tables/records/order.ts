/** Orders two records by their positions. It gives 0 for a tie. */
export type Compare = (a: number, b: number) => number;

export function everyPosition(count: number): Int32Array {
  const positions = new Int32Array(count);
  for (let at = 0; at < count; at += 1) positions[at] = at;
  return positions;
}

/** The first place in `0..count` that `isBefore` denies; it must hold for a leading run and for no later place. */
export function bisect(count: number, isBefore: (at: number) => boolean): number {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isBefore(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The positions of all records, sorted, and kept so as single records come and go. Ties keep source order. */
export class Order {
  positions: Int32Array;

  constructor(
    count: number,
    private readonly compare: Compare,
  ) {
    // An array's sort, unlike a typed array's, makes use of runs that are already in order.
    this.positions = Int32Array.from(Array.from(everyPosition(count)).sort(compare));
  }

  /** Follows a record that has been replaced. */
  moved(position: number): void {
    const from = this.positions.indexOf(position);
    this.positions.copyWithin(from, from + 1);
    this.#place(position);
  }

  /** Follows a record that has been inserted. */
  inserted(position: number): void {
    const grown = new Int32Array(this.positions.length + 1);
    grown.set(this.positions);
    this.positions = grown;
    this.#shift(position, 1);
    this.#place(position);
  }

  /** Follows a record that has been removed. */
  removed(position: number): void {
    const from = this.positions.indexOf(position);
    this.positions = this.positions.copyWithin(from, from + 1).subarray(0, -1);
    this.#shift(position, -1);
  }

  #shift(from: number, step: number): void {
    const { positions } = this;
    for (let at = 0; at < positions.length; at += 1) {
      const position = positions[at] ?? 0;
      if (position >= from) positions[at] = position + step;
    }
  }

  /** Sorts in a position, given that the last slot is free. */
  #place(position: number): void {
    const { positions } = this;
    const to = bisect(positions.length - 1, (at) => {
      const other = positions[at] ?? 0;
      return (this.compare(other, position) || other - position) < 0;
    });
    positions.copyWithin(to + 1, to, -1);
    positions[to] = position;
  }
}
