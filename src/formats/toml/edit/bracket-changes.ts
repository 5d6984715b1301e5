import { insertAt, type Range, replace, type Splice } from '../../core/splice.js';
import { spliceCommaList } from '../../structured/commas.js';
import { losesComments } from '../print/print-draft.js';
import { entryLines, type PrintedEntry } from '../print/toml-excerpt.js';
import { extentOfEntry, indentOf, leadOf, linesOfEntry } from '../read/entry-lines.js';
import type { TomlDocument, TomlEntry, TomlValue } from '../read/tree.js';

/** What happens to the entries of one array or inline table, by their old positions. */
export interface BracketChanges {
  /** For each entry that goes, whether the comments above it go too. */
  readonly removed: Map<number, boolean>;
  /** The new entries that go ahead of each position. */
  readonly added: Map<number, PrintedEntry[]>;
}

/** @param padding what to put inside the braces of an inline table that was empty */
export function spliceBrackets(
  document: TomlDocument,
  container: TomlValue,
  changes: BracketChanges,
  padding: string,
): Splice[] {
  const { source } = document;
  const { start, end } = container.text as Range;
  const inside = { start: start + 1, end: end - 1 };
  const entries = container.contained;
  if (entries.length > 0) {
    const hasLineEach = entries.every((entry) => linesOfEntry(document, entry) && commaIsBeside(document, entry));
    return hasLineEach ? spliceLineEach(document, entries, changes) : spliceRunningOn(document, container, changes);
  }

  const added = changes.added.get(0) ?? [];
  if (source.slice(inside).includes('\n')) {
    const closing = { start: source.lineStart(inside.end), end: inside.end };
    const indent = `${source.slice(closing)}  `;
    return [insertAt(closing.start, added.map((entry) => entryLines(entry, indent, ',')).join(''))];
  }
  const pad = container.form === 'inline' ? padding : '';
  return [replace(inside, pad + added.map(withoutComments).join(', ') + pad)];
}

/** Each entry has its own lines. The last ends with a comma afterwards only if the last did before. */
function spliceLineEach(document: TomlDocument, entries: readonly TomlEntry[], changes: BracketChanges): Splice[] {
  const { removed, added } = changes;
  const last = entries.at(-1) as TomlEntry;
  const hasFinalComma = commaAfter(document, last) !== undefined;
  let remaining = entries.length - removed.size + [...added.values()].flat().length;
  const takesComma = (): boolean => {
    remaining -= 1;
    return remaining > 0 || hasFinalComma;
  };

  const splices: Splice[] = [];
  for (let index = 0; index <= entries.length; index += 1) {
    const entry = entries[index];
    const offset = entry ? leadOf(document, entry) : extentOfEntry(document, last).end;
    for (const printed of added.get(index) ?? []) {
      splices.push(insertAt(offset, entryLines(printed, indentOf(document, entry ?? last), takesComma() ? ',' : '')));
    }
    if (!entry) break;
    if (removed.has(index)) {
      const lines = extentOfEntry(document, entry);
      splices.push(replace({ start: removed.get(index) ? offset : lines.start, end: lines.end }, ''));
      continue;
    }
    const comma = commaAfter(document, entry);
    const needsComma = takesComma();
    if (needsComma && !comma) splices.push(insertAt(entry.end, ','));
    if (!needsComma && comma) splices.push(replace(comma, ''));
  }
  return splices;
}

/** Entries share lines with one another or with the brackets. */
function spliceRunningOn(document: TomlDocument, container: TomlValue, { removed, added }: BracketChanges): Splice[] {
  const { source } = document;
  const members = container.contained;
  const text = container.text as Range;
  const inside = { start: text.start + 1, end: text.end - 1 };
  const gapBefore = (index: number): string =>
    source.text.slice(members[index - 1]?.end ?? inside.start, members[index]?.start ?? inside.end);
  const separator = members.length > 1 && !gapBefore(1).includes('#') ? gapBefore(1) : ', ';

  const splices: Splice[] = [];
  for (let from = 0; from <= members.length; from += 1) {
    const printed = [...(added.get(from) ?? [])];
    let to = from;
    let bordersComment = removed.has(from) && gapBefore(from).includes('#');
    while (removed.has(to)) {
      to += 1;
      for (const entry of added.get(to) ?? []) printed.push(entry);
      bordersComment ||= gapBefore(to).includes('#');
    }
    const texts = printed.map(withoutComments);
    if (bordersComment) {
      // The comments between the entries stay, so only the entries and their commas go.
      splices.push(insertAt((members[from] as TomlEntry).start, texts.map((it) => `${it}, `).join('')));
      for (const entry of members.slice(from, to)) {
        const comma = commaAfter(document, entry);
        splices.push(replace(entry, ''), ...(comma ? [replace(comma, '')] : []));
      }
    } else if (to > from || texts.length > 0) {
      splices.push(spliceCommaList({ inside, members }, { from, to, children: [] }, separator, texts));
    }
    from = to;
  }
  return splices;
}

function commaAfter({ source }: TomlDocument, entry: TomlEntry): Range | undefined {
  let offset = entry.end;
  while (/[ \t\r\n#]/.test(source.text.charAt(offset))) {
    offset = source.text[offset] === '#' ? source.lineAt(offset).next : offset + 1;
  }
  return source.text[offset] === ',' ? { start: offset, end: offset + 1 } : undefined;
}

const commaIsBeside = (document: TomlDocument, entry: TomlEntry): boolean =>
  (commaAfter(document, entry)?.start ?? 0) < extentOfEntry(document, entry).end;

function withoutComments({ text, above, beside }: PrintedEntry): string {
  if (above.length > 0 || beside) throw losesComments('');
  return text;
}
