import { bisect } from '../../../bisect.js';
import type { Range } from '../../core/splice.js';
import { firstEntryOf, isBracketed, type TomlDocument, type TomlEntry, type TomlValue } from './tree.js';

/* These functions find the lines and comments that belong to entries and to values. */

/** An entry's whole lines, or undefined if it shares one with a bracket or another entry. */
export function linesOfEntry({ source }: TomlDocument, entry: TomlEntry): Range | undefined {
  let start = entry.start;
  while (source.text[start - 1] === ' ' || source.text[start - 1] === '\t') start -= 1;
  if (!source.startsLine(start)) return undefined;
  const rest = /[ \t]*(?:,[ \t]*)?(?:#[^\r\n]*)?(?:\r?\n|$)/y;
  rest.lastIndex = entry.end;
  return rest.test(source.text) ? { start, end: rest.lastIndex } : undefined;
}

/** An entry's whole lines if it has them to itself, as all do outside brackets, and else its own text. */
export const extentOfEntry = (document: TomlDocument, entry: TomlEntry): Range =>
  linesOfEntry(document, entry) ?? entry;

export const indentOf = (document: TomlDocument, entry: TomlEntry): string =>
  document.source.text.slice(extentOfEntry(document, entry).start, entry.start);

/**
 * Where the comment lines right above an entry start. Those that open the file may as well be about
 * all of it, so they count only if the next entry of that type has such lines too.
 */
export function leadOf(document: TomlDocument, entry: TomlEntry): number {
  const { source, range } = document;
  const lines = linesOfEntry(document, entry);
  if (!lines) return entry.start;
  const { contained, text = range } = entry.container;
  const floor = contained[entry.index - 1]?.end ?? text.start;
  let lead = lines.start;
  while (lead > floor) {
    const above = source.lineStart(lead - 1);
    if (above < floor || !isCommentLine(document, above)) break;
    lead = above;
  }
  if (lead > range.start || lead === lines.start || document.isExcerpt) return lead;
  const next = contained.find(({ type, index }) => index > 0 && type === entry.type);
  return next && leadOf(document, next) < extentOfEntry(document, next).start ? lead : lines.start;
}

const isCommentLine = ({ source }: TomlDocument, start: number): boolean =>
  source.text[source.trim(source.lineAt(start)).start] === '#';

/** The comments that go with an entry: the lines above it, and the one beside it with the blanks ahead of that. */
export function commentsAround(document: TomlDocument, entry: TomlEntry): { above: string[]; beside: string } {
  const { source } = document;
  const lines = linesOfEntry(document, entry);
  if (!lines) return { above: [], beside: '' };
  const above = [...source.lines({ start: leadOf(document, entry), end: lines.start })];
  const rest = source.slice(source.lineAt(entry.end));
  return {
    above: above.map((line) => source.slice(line).trimStart()),
    beside: rest.includes('#') ? rest.replace(/^[ \t]*,/, '') : '',
  };
}

/** Where the table that an entry stands in ends: after its last pair, and the comment lines right below that. */
export function sectionEndOf(document: TomlDocument, entry: TomlEntry): number {
  const { contained } = entry.container;
  let last = entry;
  while (contained[last.index + 1]?.type === 'pair') last = contained[last.index + 1] as TomlEntry;
  const next = contained[last.index + 1];
  const limit = next ? leadOf(document, next) : document.range.end;
  let { end } = extentOfEntry(document, last);
  while (end < limit && isCommentLine(document, end)) end = document.source.lineAt(end).next;
  return end;
}

/** Entries of one value with no others between them. */
export interface Stretch extends Range {
  readonly entries: readonly TomlEntry[];
}

/**
 * The text of a value, with its name. A stretch that starts with a header takes in whole tables.
 * Each pair outside those is a stretch by itself.
 */
export function stretchesOf(document: TomlDocument, value: TomlValue): Stretch[] {
  return groupEntries(value.entries).map((entries) => {
    const first = entries[0] as TomlEntry;
    const { start, end } = isBracketed(first) ? first : extentOfEntry(document, first);
    return { start, end: first.type === 'header' ? sectionEndOf(document, entries.at(-1) as TomlEntry) : end, entries };
  });
}

function groupEntries(entries: readonly TomlEntry[]): (readonly TomlEntry[])[] {
  // Most tables are written in one place, and the ends of a long one are enough to tell that.
  const [first] = entries;
  if (first?.type === 'header' && entries.at(-1)?.index === first.index + entries.length - 1) return [entries];
  const groups: TomlEntry[][] = [];
  for (const entry of entries) {
    const group = groups.at(-1);
    if (group?.[0]?.type === 'header' && group.at(-1)?.index === entry.index - 1) group.push(entry);
    else groups.push([entry]);
  }
  return groups;
}

/** The stretches of a value, joined where no other value's entry stands between them. */
export function partsOf(document: TomlDocument, value: TomlValue): Range[] {
  const parts: { start: number; end: number }[] = [];
  let nextIndex = -1;
  for (const { start, end, entries } of stretchesOf(document, value)) {
    const first = entries[0] as TomlEntry;
    const open = parts.at(-1);
    if (open && first.index === nextIndex) open.end = end;
    else parts.push({ start: open && !isBracketed(first) ? leadOf(document, first) : start, end });
    nextIndex = (entries.at(-1) as TomlEntry).index + 1;
  }
  return parts;
}

/** How many comments a value has: above it, beside it and inside it. */
export function countCommentsOf(document: TomlDocument, value: TomlValue): number {
  const { comments } = document;
  const countBefore = (offset: number): number => bisect(comments.length, (at) => (comments[at] as number) < offset);
  let count = 0;
  for (const { end, entries } of stretchesOf(document, value)) {
    const first = entries[0] as TomlEntry;
    count += countBefore(Math.max(end, extentOfEntry(document, first).end)) - countBefore(leadOf(document, first));
  }
  return count;
}

/** The offset before the blank lines that end at `offset`. */
export function beforeBlankLines({ source, range }: TomlDocument, offset: number): number {
  let start = offset;
  while (start > range.start && source.isBlank(source.lineAt(source.lineStart(start - 1)))) {
    start = source.lineStart(start - 1);
  }
  return start;
}

export const startsWithHeader = (value: TomlValue): boolean => firstEntryOf(value).type === 'header';
