import { withFinalNewline } from '../../core/line-edits.js';
import { withLf } from '../../core/source.js';
import { type Range, replace, type Splice, spliceWithin } from '../../core/splice.js';
import { commentsAround, leadOf, stretchesOf } from '../read/entry-lines.js';
import { keyIn, type TomlDocument, type TomlEntry, type TomlValue } from '../read/tree.js';

/** A pair or an element that is ready to be written, on lines of its own or between brackets. */
export interface PrintedEntry {
  readonly text: string;
  readonly above: readonly string[];
  readonly beside: string;
}

/** A field as text. Its pairs go among those of its holder, and its sections start with headers. */
export interface PrintedField {
  readonly pairs: readonly PrintedEntry[];
  readonly sections: readonly string[];
}

export const entryLines = ({ text, above, beside }: PrintedEntry, indent = '', comma = ''): string =>
  [...above, text + comma + beside].map((line) => `${indent}${line}\n`).join('');

/** The keys that lead to a value in its new place. */
export interface NewKeys {
  /** From the table whose pairs it stands among. */
  readonly pair: string;
  /** From the root. */
  readonly header: string;
  /** Whether its own header is that of a row. */
  readonly isRow?: boolean;
}

/** The text of a stored value under other keys. All else in it stays as it is written. */
export function rekey(document: TomlDocument, value: TomlValue, keys: NewKeys, withCommentsAbove = true): PrintedField {
  const { source } = document;
  const spliceKey = (entry: TomlEntry): Splice[] => {
    if (entry.type === 'element') return [replace({ start: entry.start, end: entry.start }, `${keys.pair} = `)];
    const own = keyIn(entry, value);
    if (!own) return [];
    const key = { start: (entry.keys[0] as Range).start, end: own.end };
    if (entry !== value.header) return [replace(key, entry.type === 'header' ? keys.header : keys.pair)];
    const wasRow = value.parent?.form === 'rows';
    if (wasRow === Boolean(keys.isRow)) return [replace(key, keys.header)];
    const inside = { start: entry.start + (wasRow ? 2 : 1), end: entry.end - (wasRow ? 2 : 1) };
    const padded = spliceWithin(source.text, inside, [replace(key, keys.header)]);
    return [replace(entry, keys.isRow ? `[[${padded}]]` : `[${padded}]`)];
  };

  const pairs: PrintedEntry[] = [];
  const sections: string[] = [];
  for (const [index, { start, end, entries }] of stretchesOf(document, value).entries()) {
    const first = entries[0] as TomlEntry;
    const takesLead = withCommentsAbove || index > 0;
    const splices = entries.flatMap(spliceKey);
    if (first.type === 'header') {
      const range = { start: takesLead ? leadOf(document, first) : start, end };
      sections.push(withFinalNewline(withLf(spliceWithin(source.text, range, splices))));
    } else {
      const { above, beside } = commentsAround(document, first);
      pairs.push({ text: withLf(spliceWithin(source.text, first, splices)), above: takesLead ? above : [], beside });
    }
  }
  return { pairs, sections };
}

/** The key of a value as it is first written. A member of a list has none. */
export function keyTextOf({ source }: TomlDocument, value: TomlValue): string | undefined {
  const [entry] = value.entries;
  const key = entry && value.parent?.positions && keyIn(entry, value);
  return key ? source.slice(key) : undefined;
}

/** A document that holds one value and nothing else. A member of a list gets the key `row`. */
export function tomlExcerptOf(document: TomlDocument, value: TomlValue, withCommentsAbove: boolean): string {
  const key = keyTextOf(document, value) ?? 'row';
  const { pairs, sections } = rekey(document, value, { pair: key, header: key }, withCommentsAbove);
  return [pairs.map((pair) => entryLines(pair)).join(''), ...sections].filter(Boolean).join('\n');
}
