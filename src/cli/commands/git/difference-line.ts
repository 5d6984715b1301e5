import { type Data, scalarText } from '../../../formats/core/data.js';
import { stringifyJson } from '../../../formats/data-json.js';
import type { Difference } from '../../../items/index.js';

/** A longer value is left out, since a cut could hide the very part that differs. */
const longestValue = 200;

/** One difference on one line, such as `Lab#Data/id=bbb/status: idle -> busy`. */
export const differenceLine = (difference: Difference): string =>
  // A row's key can hold a line break.
  describe(difference).replace(/[\r\n]/g, (character) => JSON.stringify(character).slice(1, -1));

function describe({ resource, action, column, renamedFrom: from, before, after }: Difference): string {
  if (action === 'text') return `${resource}: text changed`;
  const subject = column === undefined ? `${resource}:` : `${resource}: column ${shown(column)}`;
  if (from !== undefined) return `${subject} renamed from ${column === undefined ? from : shown(from)}`;

  // Where the type changes, quotes tell "1" from 1.
  const isRetyped = before !== undefined && after !== undefined && typeof before !== typeof after;
  const values = [before, after].flatMap((value) => (value === undefined ? [] : shown(value, isRetyped)));
  if (values.length === 0 || values.some((text) => text.length > longestValue)) return `${subject} ${action}`;
  return action === 'changed' ? `${subject} ${values.join(' -> ')}` : `${subject} ${action} ${values[0]}`;
}

/** A value as it is where that cannot be misread, and otherwise as JSON. */
function shown(value: Data, isRetyped = false): string {
  const text = scalarText(value);
  const isPlain = text && !isRetyped && text === text.trim() && !/^["[{]|->|\p{Cc}/u.test(text);
  return isPlain ? text : stringifyJson(value);
}
