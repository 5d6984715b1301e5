import { type Data, isNumeric } from '../../formats/core/data.js';
import { composed, numberOf, textOf } from './cell-values.js';
import type { DateFormat } from './date-format.js';
import { compareToPeriod, type DateOrder, type Period, periodOf, periodOfParts } from './dates.js';
import { compareDecimals, exactNumber } from './decimals.js';
import { type DecimalMark, isInRange, parseNumber } from './numbers.js';

export type ValueKind = 'number' | 'date' | 'list' | 'text';

/** How a column spells its values, as its field attributes declare or most of its values show. */
export interface Notation {
  readonly kind: ValueKind;
  /** Whether the configuration gives the kind. */
  readonly isDeclared?: boolean;
  /** Without one, it is the point. */
  readonly decimal?: DecimalMark;
  readonly unit?: string;
  /** Without one, `03/04/2024` is not read. */
  readonly dateOrder?: DateOrder;
  readonly dateFormat?: DateFormat;
}

/** What a filter compares values with: a number, whose `start` and `end` are the same, a moment or a period. */
export interface Bound extends Period {
  /** Negative, 0 or positive as a value is below, at or above the bound; NaN if the value cannot be read. */
  compare(value: Data | undefined): number;
}

/** Beside `5k`, a bare `300` is not in the same unit. */
const multiplier = /^[kKMGT]$/;
const dayLength = 86_400_000;
const shortInteger = /^(?:0|-?[1-9]\d{0,14})$/;

/** The one way in which a column's values are read. Whatever compares, adds or groups them asks this. */
export class Reading {
  readonly kind: ValueKind;
  /**
   * Set where different texts may be the same value, as the names of a referred row are. It names what decides that.
   */
  readonly synonymsStamp: string | undefined = undefined;

  constructor(readonly notation: Notation) {
    this.kind = notation.kind;
  }

  /** Readings with the same id give the same `measure` for every value. */
  get id(): string {
    const { kind, decimal = '.', unit = '', dateOrder, dateFormat } = this.notation;
    if (kind === 'number') return `number ${decimal}${unit}`;
    return kind === 'date' ? `date ${dateOrder} ${dateFormat?.text}` : kind;
  }

  /** The same column for an operation that needs one kind, as a sum needs numbers. */
  as(kind: ValueKind): Reading {
    return kind === this.kind ? this : new Reading({ ...this.notation, kind });
  }

  /** An absent value, null, empty text and an empty list are blank. */
  isBlank(value: Data | undefined): boolean {
    if (Array.isArray(value)) return value.length === 0;
    if (typeof value !== 'string') return value === undefined || value === null;
    return this.kind === 'list' ? !/[^\s,]/.test(value) : value === '';
  }

  /**
   * The elements of a list, or of a `List` cell's text. Any other value is its own one element, and a blank has none.
   */
  elementsOf(value: Data | undefined): readonly Data[] {
    if (value === undefined || this.isBlank(value)) return [];
    if (Array.isArray(value)) return value;
    if (this.kind !== 'list' || typeof value !== 'string') return [value];
    return value
      .split(',')
      .map((element) => element.trim())
      .filter((element) => element !== '');
  }

  /** The value as a number in JSON's spelling, for the exact arithmetic of decimals.ts; undefined if it is none. */
  digitsOf(value: Data | undefined): string | undefined {
    if (isNumeric(value)) return isInRange(String(value)) ? String(value) : undefined;
    if (typeof value !== 'string') return undefined;
    const { decimal = '.', unit = '' } = this.notation;
    if (unit === '' && shortInteger.test(value)) return value;
    const number = parseNumber(value);
    const isInUnit = number?.unit === unit || (number?.unit === '' && !multiplier.test(unit));
    return isInUnit ? number?.digits[decimal] : undefined;
  }

  /** The day, month or moment that the value names; undefined if it is no date. */
  periodOf(value: Data | undefined): Period | undefined {
    const { dateFormat, dateOrder } = this.notation;
    const text = textOf(value);
    return dateFormat?.periodOf(text) ?? periodOf(text, dateFormat?.order ?? dateOrder);
  }

  /** Where the value lies on the column's scale: a number, or a date's first millisecond. Otherwise NaN. */
  measure(value: Data | undefined): number {
    if (this.kind === 'number') return Number(this.digitsOf(value));
    return this.kind === 'date' ? (this.periodOf(value)?.start ?? Number.NaN) : Number.NaN;
  }

  /** Orders two values with the same `measure`, which may still differ in digits that a double lacks. */
  breakTie(a: Data | undefined, b: Data | undefined): number {
    if (this.kind !== 'number' || (textOf(a).length < 16 && textOf(b).length < 16)) return 0;
    return compareDecimals(this.digitsOf(a) ?? '0', this.digitsOf(b) ?? '0');
  }

  /**
   * Reads what a user compares the column with. It may be spelled as the column is, or as a program
   * would: `4.5` serves among decimal commas, and `2024` among dates.
   */
  boundOf(written: Data): Bound | undefined {
    const text = textOf(written);
    if (this.kind === 'date') {
      const year = /^\d{4}$/.test(text) ? periodOfParts({ year: text }) : undefined;
      const period = this.periodOf(text) ?? periodOf(text) ?? year;
      return period && { ...period, compare: (value) => compareToPeriod(this.measure(value), period) };
    }
    const digits = this.kind === 'number' ? (this.digitsOf(written) ?? plainReading.digitsOf(text)) : undefined;
    if (digits === undefined) return undefined;
    const compare = (value: Data | undefined): number => {
      const own = this.digitsOf(value);
      return own === undefined ? Number.NaN : compareDecimals(own, digits);
    };
    return { start: Number(digits), end: Number(digits), compare };
  }

  /** Makes the test of whether a value is the one that a user wrote. A day is equal to every moment in it. */
  equalTo(written: string): (value: Data | undefined) => boolean {
    if (written === '') return (value) => this.isBlank(value);
    const text = composed(written);
    const bound = this.boundOf(text);
    const asNumber = this.kind === 'number' ? bound : plainReading.boundOf(text);
    const isLiteral = this.#isLiteral(text);
    return (value) => {
      if (composed(textOf(value)) === text) return true;
      if (isNumeric(value) && asNumber?.compare(value) === 0) return true;
      return bound !== undefined && !(isLiteral && this.#isLiteral(value)) && bound.compare(value) === 0;
    };
  }

  /** As `equalTo`, but a list also passes if one of its elements does. */
  isOrHolds(written: string): (value: Data | undefined) => boolean {
    return this.inAnyElement(this.equalTo(written));
  }

  /** Widens a test of values, so that a list also passes if one of its elements does. */
  inAnyElement(test: (value: Data | undefined) => boolean): (value: Data | undefined) => boolean {
    return (value) =>
      test(value) || ((this.kind === 'list' || Array.isArray(value)) && this.elementsOf(value).some(test));
  }

  /** Text that is the same for values that are the same: for groups, joins and keys. It is empty for a blank. */
  keyOf(value: Data | undefined): string {
    if (this.isBlank(value)) return '';
    if (this.kind === 'list') return composed(this.elementsOf(value).map(textOf).join(', '));
    const period = this.kind === 'date' ? this.periodOf(value) : undefined;
    // A month is not its first day, while a day is the same as its midnight.
    if (period) return `\0${period.start}${period.end - period.start > dayLength ? ` ${period.end}` : ''}`;
    const isNumber = isNumeric(value) || (this.kind === 'number' && !this.#isLiteral(value));
    const digits = isNumber ? this.digitsOf(value) : undefined;
    return digits === undefined ? composed(textOf(value)) : String(exactNumber(digits));
  }

  /** As `keyOf`, for one element of a list. */
  keyOfElement(element: Data): string {
    return textReading.keyOf(element);
  }

  /** Bare digits may be a version or an id, so `1.10` is not `1.1`, unless the column is declared to hold numbers. */
  #isLiteral(value: Data | undefined): boolean {
    const { kind, isDeclared, decimal, unit } = this.notation;
    if (kind !== 'number' || isDeclared || decimal === ',' || unit) return false;
    return typeof value === 'string' && !Number.isNaN(numberOf(value));
  }
}

const textReading = new Reading({ kind: 'text' });

/** For numbers that belong to no column. */
export const plainReading = new Reading({ kind: 'number' });
