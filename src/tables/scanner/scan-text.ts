import { setKey } from '../../formats/core/data.js';
import { constantSlot, type MatchSpec } from './match-spec.js';

export interface Scanned {
  /** Where the record starts, from 1. */
  readonly line: number;
  /** Every declared field; one whose pattern matched no line is empty. */
  readonly data: Record<string, string>;
}

/**
 * Searches every line for every pattern. The last match within a record counts. Lines before the first record belong
 * to none, and a record in which no pattern matched is dropped.
 */
export async function scan(text: string, name: string, { recordStart, fields }: MatchSpec): Promise<Scanned[]> {
  const lines = text.split(/\r?\n/);
  if (lines.at(-1) === '') lines.pop();
  const isStart = recordStart ? await recordStart.testEach(lines) : [true];
  const starts = isStart.flatMap((holds, index) => (holds ? index : []));
  const matchesByField = new Map<string, (string | undefined)[]>();
  for (const [field, rule] of fields)
    if (typeof rule !== 'string') matchesByField.set(field, await rule.findInEach(lines));

  const basename = name.replace(/\/$/, '').split('/').at(-1) ?? '';
  return starts.flatMap((start, index) => {
    const line = start + 1;
    const data: Record<string, string> = {};
    let isEmpty = recordStart !== undefined && matchesByField.size > 0;
    for (const [field, rule] of fields) {
      const match = matchesByField
        .get(field)
        ?.slice(start, starts[index + 1])
        .findLast(isDefined);
      if (match !== undefined) isEmpty = false;
      setKey(data, field, typeof rule === 'string' ? fillConstant(rule, basename, line) : (match ?? ''));
    }
    return isEmpty ? [] : { line, data };
  });
}

const isDefined = (match: string | undefined): boolean => match !== undefined;

const fillConstant = (constant: string, basename: string, line: number): string =>
  constant.replace(constantSlot, (_, slot) => (slot === 'basename' ? basename : String(line)));
