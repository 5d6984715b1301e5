import type { Source } from '../../formats/core/source.js';

const instruction = /^#(?:acl|format|language|pragma|redirect|refresh|deprecated)\b/i;

export interface Dialect {
  /** Whether the page opens with one of MoinMoin's instruction lines, such as `#format wiki`. */
  readonly moin: boolean;
  /** Where the text starts, after those lines. */
  readonly start: number;
}

const known = new WeakMap<Source, Dialect>();

export function dialectOf(source: Source): Dialect {
  const dialect = known.get(source) ?? readDialect(source);
  known.set(source, dialect);
  return dialect;
}

function readDialect(source: Source): Dialect {
  let start = 0;
  for (const line of source.lines(source.whole)) {
    const text = source.slice(line);
    if (instruction.test(text)) start = line.next;
    else if (!text.startsWith('##')) break;
  }
  return { moin: start > 0, start };
}
