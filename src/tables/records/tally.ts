import { type Data, isNumeric } from '../../formats/core/data.js';
import { detached } from '../../memory/detached.js';
import type { FieldType } from '../table-types.js';
import { isAmbiguousDate, parseDate } from '../values/dates.js';
import { isAmbiguousNumber, isCurrency, parseNumber } from '../values/numbers.js';
import type { Notation } from '../values/reading.js';

type States = readonly [on: string, off: string];

/** The ways to spell a checkbox's two states. */
export const checkboxStates: readonly States[] = [
  ['true', 'false'],
  ['yes', 'no'],
  ['True', 'False'],
  ['Yes', 'No'],
  ['TRUE', 'FALSE'],
  ['YES', 'NO'],
];
const statesOf = new Map(checkboxStates.flatMap((states) => states.map((word) => [word, states] as const)));

/** What a value looks like. Numbers and dates are told apart by what they show of the column's notation. */
type Look =
  | States
  | 'text'
  | 'long text'
  | 'placeholder'
  | 'number'
  | 'decimal point'
  | 'decimal comma'
  | 'either mark'
  | 'date'
  | 'day first'
  | 'month first'
  | 'either order';

interface Appearance {
  readonly look: Look;
  readonly unit?: string;
}

const longestLine = 120;
const placeholder = /^(?:[-–—?]+|#?n\/?a|n\.a\.|tb[acd]|none|null|nan|unknown)$/i;
/** These commonest spellings are known without being parsed, which keeps the first load of a table quick. */
const integer = /^-?\d{1,15}$/;
const isoDate = /^\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])(?:[T ]\d\d:\d\d[\d:.+Z-]*)?$/;
/** A word such as `r17` or `test_7` is text, unless it is an amount such as `EUR5`. */
const word = /^(?![A-Z]{3}\d)[A-Za-z_]\w*$/;
/** `192.168.100.200` would pass for a number with thousands marks. */
const ipAddress = /^(?:\d{1,3}\.){3}\d{1,3}$/;

/** What most of a column's values say of it. */
export interface Verdict extends Notation {
  readonly type: FieldType;
  readonly states: States | undefined;
  /** Some values are not of the column's kind. */
  readonly isMixed: boolean;
  readonly hasDates: boolean;
  /** Some numbers depend on the decimal mark, and no value shows which it is. */
  readonly lacksDecimal: boolean;
  /** Some dates can only have the day first, and others only the month. */
  readonly hasBothOrders: boolean;
  /** Most values are numbers, but in so many units that the column is text. */
  readonly hasManyUnits: boolean;
}

/** Counts what one column's values look like, so that its type is known without reading them again. */
export class Tally {
  /** How many records have the column, blank or not. */
  present = 0;
  #filled = 0;
  #strings = 0;
  #looks = new Map<Look, number>();
  #units: Map<string, number> | undefined;
  #verdict: Verdict | undefined;
  /** Neighbouring rows often have the same value. */
  #lastValue: Data = 0;
  #lastAppearance = plainNumber;

  /** Adds a value to the counts if `step` is 1, and takes it away if `step` is -1. */
  count(value: Data | undefined, step: 1 | -1): void {
    if (value === undefined) return;
    this.present += step;
    if (value === null || value === '') return;
    this.#verdict = undefined;
    this.#filled += step;
    if (typeof value === 'string') this.#strings += step;
    if (value !== this.#lastValue) this.#lastAppearance = appearanceOf(value);
    this.#lastValue = value;
    const { look, unit } = this.#lastAppearance;
    addTo(this.#looks, look, step);
    if (!unit) return;
    this.#units ??= new Map();
    addTo(this.#units, unit, step);
  }

  copy(): Tally {
    const copy = new Tally();
    copy.present = this.present;
    copy.#filled = this.#filled;
    copy.#strings = this.#strings;
    copy.#looks = new Map(this.#looks);
    copy.#units = this.#units && new Map(this.#units);
    return copy;
  }

  /** Whether some value is not blank. */
  get hasValues(): boolean {
    return this.#filled > 0;
  }

  /** Whether most values are JSON's or YAML's numbers, booleans, lists or records, and not strings. */
  get isTyped(): boolean {
    return this.#filled - this.#strings > this.#strings - this.#total('placeholder');
  }

  get verdict(): Verdict {
    this.#verdict ??= this.#decide();
    return this.#verdict;
  }

  #decide(): Verdict {
    const numbers = this.#total('number', 'decimal point', 'decimal comma', 'either mark');
    const dates = this.#total('date', 'day first', 'month first', 'either order');
    const { unit, inOtherUnits } = this.#commonUnit(numbers);
    const voters = this.#filled - this.#total('placeholder');
    // Half is enough, unless that is a single value.
    const isMost = (count: number): boolean => count > 0 && (2 * count > voters || (2 * count === voters && count > 1));
    const states = checkboxStates.find((pair) => this.#looks.get(pair) === this.#filled);

    let kind: Notation['kind'] = 'text';
    let type: FieldType = this.#looks.has('long text') ? 'TextArea' : 'Text';
    if (isMost(dates)) [kind, type] = ['date', 'Date'];
    else if (isMost(numbers - inOtherUnits)) [kind, type] = ['number', 'Number'];
    else if (states) type = 'Checkbox';

    const [points, commas] = [this.#total('decimal point'), this.#total('decimal comma')];
    const [isDayFirst, isMonthFirst] = [this.#looks.has('day first'), this.#looks.has('month first')];
    const shownOrder = isDayFirst ? 'day' : 'month';
    const shownMark = commas > points ? ',' : '.';
    return {
      kind,
      type,
      states,
      unit,
      decimal: points + commas > 0 ? shownMark : undefined,
      dateOrder: isDayFirst === isMonthFirst ? undefined : shownOrder,
      isMixed: kind !== 'text' && (kind === 'date' ? dates : numbers - inOtherUnits) < this.#filled,
      hasDates: dates > 0,
      lacksDecimal: points === commas && this.#looks.has('either mark'),
      hasBothOrders: isDayFirst && isMonthFirst,
      hasManyUnits: kind === 'text' && isMost(numbers),
    };
  }

  /** The commonest unit is the column's if it outnumbers the bare numbers. A currency is often written only once. */
  #commonUnit(numbers: number): { unit: string; inOtherUnits: number } {
    let unit = '';
    let most = 0;
    let withUnits = 0;
    for (const [candidate, count] of this.#units ?? []) {
      withUnits += count;
      // A tie goes by the alphabet, so that the order of earlier edits does not decide it.
      if (count > most || (count === most && candidate < unit)) [unit, most] = [candidate, count];
    }
    const isCommon = most > numbers - withUnits || isCurrency(unit);
    return isCommon ? { unit, inOtherUnits: withUnits - most } : { unit: '', inOtherUnits: withUnits };
  }

  #total(...looks: Look[]): number {
    return looks.reduce((sum, look) => sum + (this.#looks.get(look) ?? 0), 0);
  }
}

function addTo<Key>(counts: Map<Key, number>, key: Key, step: number): void {
  const count = (counts.get(key) ?? 0) + step;
  if (count === 0) counts.delete(key);
  else counts.set(key, count);
}

const plainNumber: Appearance = { look: 'number' };

/** Names such as `test-7` recur in many rows, and it is costly to find that they are neither numbers nor dates. */
let recentlyParsed = new Map<string, Appearance>();
const mostRemembered = 4096;

function appearanceOf(value: Exclude<Data, null>): Appearance {
  if (isNumeric(value)) return plainNumber;
  if (typeof value === 'object') return { look: 'long text' };
  const text = String(value);
  if (text.length > longestLine || text.includes('\n')) return { look: 'long text' };
  if (!/[\d０-９]/.test(text)) return { look: statesOf.get(text) ?? (placeholder.test(text) ? 'placeholder' : 'text') };
  if (integer.test(text)) return plainNumber;
  if (isoDate.test(text)) return { look: 'date' };
  if (word.test(text)) return { look: 'text' };

  let appearance = recentlyParsed.get(text);
  if (!appearance) {
    // V8 links a cleared map's table to the next one, which keeps all later ones alive until a full collection.
    if (recentlyParsed.size >= mostRemembered) recentlyParsed = new Map();
    // The copy keeps a page from living on in this map.
    const copy = detached(text);
    appearance = parsedAppearanceOf(copy);
    recentlyParsed.set(copy, appearance);
  }
  return appearance;
}

function parsedAppearanceOf(text: string): Appearance {
  const number = ipAddress.test(text) ? undefined : parseNumber(text);
  if (number) {
    const { unit, digits } = number;
    if (digits['.'] === undefined) return { look: 'decimal comma', unit };
    if (digits[','] === undefined) return { look: 'decimal point', unit };
    return { look: isAmbiguousNumber(number) ? 'either mark' : 'number', unit };
  }
  const date = parseDate(text);
  if (!date) return { look: 'text' };
  if (!date.month) return { look: 'day first' };
  if (!date.day) return { look: 'month first' };
  return { look: isAmbiguousDate(date) ? 'either order' : 'date' };
}
