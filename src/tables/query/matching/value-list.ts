/* The filter `status in ["open", "held"]`, which finds the rows of the groups that have these values. */

import { TimeSlice } from '../../../time-slice.js';
import type { TableSchema } from '../../records/table-schema.js';
import { composed, textOf } from '../../values/cell-values.js';
import { elementsAt, reportGroupDoubts, wholeValueAt } from '../grouping/partition.js';
import { keepByVerdict } from '../keep-positions.js';

export interface ValueList {
  /** As it is written, without `.*`. */
  readonly column: string;
  readonly byElement: boolean;
  readonly operator: 'in' | 'not in';
  readonly values: readonly string[];
}

/** A column's name may itself have ` in [` in it, this many times. */
const mostTries = 4;

/** Undefined if the line is another kind of filter, as `note=a in ["b"]` is. */
export function parseValueList(line: string, schema: TableSchema): ValueList | undefined {
  for (const match of [...line.matchAll(/ (not in|in) ?(?=\[)/g)].slice(0, mostTries)) {
    const name = line.slice(0, match.index).trim();
    const byElement = name.endsWith('.*') && schema.find(name) === undefined;
    const column = byElement ? name.slice(0, -2) : name;
    if (/^\(|[=<>~]/.test(column) && schema.findListed(column) === undefined) continue;
    const values = parseValues(line.slice(match.index + match[0].length));
    if (values) return { column, byElement, operator: match[1] === 'in' ? 'in' : 'not in', values };
  }
  return undefined;
}

/** Reads a JSON list of texts and numbers. A number keeps its digits, which a double might not. */
function parseValues(json: string): string[] | undefined {
  const quoted = json.replace(/"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*/g, (token) =>
    token.startsWith('"') ? token : `"${token}"`,
  );
  try {
    const values: unknown[] = JSON.parse(quoted);
    return values.every((value) => typeof value === 'string') ? values : undefined;
  } catch {
    return undefined;
  }
}

export async function keepByValueList(
  positions: Int32Array,
  list: ValueList,
  schema: TableSchema,
): Promise<Int32Array> {
  const { byElement } = list;
  const column = schema.resolve(list.column);
  const values = await schema.valuesOf(column);
  const { reading, index } = values;
  const texts = new Set(list.values.map(composed));
  const isOfElements = byElement && reading.kind === 'list';
  const wanted = new Set([...texts].map((text) => (isOfElements ? reading.keyOfElement(text) : reading.keyOf(text))));

  const keysByCode = new Map<number, string[]>();
  const timeSlice = new TimeSlice();
  for (const [position, code] of index.codes.entries()) {
    if (keysByCode.has(code)) continue;
    const groups = byElement ? elementsAt(values, position) : [wholeValueAt(values, position)];
    // A list, or a number of JSON, has another key than the text that spells it.
    for (const [key, value] of groups) if (texts.has(composed(textOf(value)))) wanted.add(key);
    const keys = groups.map(([key]) => key);
    keysByCode.set(code, keys);
    if (keysByCode.size % 256 === 0 && timeSlice.isUsedUp) await timeSlice.yield();
  }
  await reportGroupDoubts([{ name: column, column, byElement }], Array.from(positions), schema);

  const verdicts = new Uint8Array(index.values.length);
  for (const [code, keys] of keysByCode) {
    verdicts[code] = Number(keys.some((key) => wanted.has(key)) === (list.operator === 'in'));
  }
  return keepByVerdict(positions, index.codes, verdicts);
}
