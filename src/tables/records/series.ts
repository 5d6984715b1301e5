/** A table's records lined up in series. Each array goes by the position of a record, but for `order`. */
export class Series {
  /** The position of the record before this one in its series, or -1. */
  readonly previous: Int32Array;
  /** 1 for the newest record of a series. */
  readonly isLast: Uint8Array;

  /**
   * @param order the positions of the records that are in a series, from oldest to newest
   * @param length how many records the table has
   */
  constructor(
    readonly order: Int32Array,
    length: number,
  ) {
    this.previous = new Int32Array(length).fill(-1);
    this.isLast = new Uint8Array(length);
  }

  get bytes(): number {
    return this.order.byteLength + this.previous.byteLength + this.isLast.byteLength;
  }
}
