import type { Data } from '../../../formats/core/data.js';
import { type Notation, Reading } from '../../values/reading.js';
import type { RowNames } from './row-names.js';

/** Reads a column with `refers_to`. Values that name the same row are the same, however they are spelled. */
export class ReferenceReading extends Reading {
  constructor(
    notation: Notation,
    private readonly names: RowNames,
    override readonly synonymsStamp: string,
  ) {
    super(notation);
  }

  override equalTo(written: string): (value: Data | undefined) => boolean {
    const isSpelledSo = super.equalTo(written);
    const row = this.#rowKeyOf(written);
    return row === undefined ? isSpelledSo : (value) => this.#rowKeyOf(value) === row || isSpelledSo(value);
  }

  override keyOf(value: Data | undefined): string {
    const elements = this.elementsOf(value);
    if (elements.every((element) => this.#rowKeyOf(element) === undefined)) return super.keyOf(value);
    return elements.map((element) => this.keyOfElement(element)).join(', ');
  }

  override keyOfElement(element: Data): string {
    return this.#rowKeyOf(element) ?? super.keyOfElement(element);
  }

  /** Undefined unless the name leads to exactly one row. */
  #rowKeyOf(name: Data | undefined): string | undefined {
    const positions = this.names.find(name ?? null);
    return positions.length === 1 ? `\0row ${positions[0]}` : undefined;
  }
}
