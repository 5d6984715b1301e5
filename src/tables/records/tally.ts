import { type Data, isNumeric } from '../../formats/core/data.js';
import type { FieldType } from '../table-types.js';
import { numberOf } from '../values/cell-values.js';
import { isIsoDate } from '../values/dates.js';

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

const longestLine = 120;

function looksLike(value: Exclude<Data, null>): FieldType | States {
  if (isNumeric(value)) return 'Number';
  if (typeof value === 'object') return 'TextArea';
  const text = String(value);
  if (text.length > longestLine || text.includes('\n')) return 'TextArea';
  if (!Number.isNaN(numberOf(text))) return 'Number';
  if (isIsoDate(text)) return 'Date';
  return (text.length <= 5 && statesOf.get(text)) || 'Text';
}

/** Counts what one column's values look like, so that its type is known without reading them again. */
export class Tally {
  /** How many records have the column, blank or not. */
  present = 0;
  #filled = 0;
  #strings = 0;
  readonly #looks = new Map<FieldType | States, number>();

  /** Adds a value to the counts if `step` is 1, and takes it away if `step` is -1. */
  count(value: Data | undefined, step: 1 | -1): void {
    if (value === undefined) return;
    this.present += step;
    if (value === null || value === '') return;
    this.#filled += step;
    if (typeof value === 'string') this.#strings += step;
    const look = looksLike(value);
    this.#looks.set(look, (this.#looks.get(look) ?? 0) + step);
  }

  copy(): Tally {
    const copy = new Tally();
    copy.present = this.present;
    copy.#filled = this.#filled;
    copy.#strings = this.#strings;
    for (const [look, count] of this.#looks) copy.#looks.set(look, count);
    return copy;
  }

  /** Whether the values are JSON's or YAML's numbers, booleans, lists or records, and none is a string. */
  get isTyped(): boolean {
    return this.#filled > 0 && this.#strings === 0;
  }

  get isMostlyNumbers(): boolean {
    return 2 * (this.#looks.get('Number') ?? 0) >= this.#filled;
  }

  get type(): FieldType {
    if (this.#allLookLike('Number')) return 'Number';
    if (this.#allLookLike('Date')) return 'Date';
    if (this.states) return 'Checkbox';
    return this.#looks.get('TextArea') ? 'TextArea' : 'Text';
  }

  get states(): States | undefined {
    return checkboxStates.find((states) => this.#allLookLike(states));
  }

  #allLookLike(look: FieldType | States): boolean {
    return this.#filled > 0 && this.#looks.get(look) === this.#filled;
  }
}
