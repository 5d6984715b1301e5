import { editLines } from '../../core/line-edits.js';
import type { Range, Splice } from '../../core/splice.js';
import { beforeBlankLines, leadOf } from '../read/entry-lines.js';
import type { TomlDocument } from '../read/tree.js';

/** Whole lines to add outside any brackets. */
export interface NewLines {
  readonly offset: number;
  /**
   * At one offset, pairs come first, since they belong to the table above. Then come the tables that
   * follow that one, and last those that lead up to the table below.
   */
  readonly role: (typeof roles)[number];
  text: string;
}

/** `firstPairs` are the first of the root, which are set apart like a table. */
const roles = ['pairs', 'firstPairs', 'following', 'leading'] as const;

/** Lines that go and lines that come, which touch one another. */
interface LineRun {
  start: number;
  end: number;
  readonly additions: NewLines[];
}

/** Makes the splices for lines that go and come, and keeps tables apart as the document does. */
export function spliceLines(document: TomlDocument, removed: readonly Range[], added: readonly NewLines[]): Splice[] {
  const steps: LineRun[] = [
    ...removed.map(({ start, end }) => ({ start, end, additions: [] })),
    ...added.map((lines) => ({ start: lines.offset, end: lines.offset, additions: [lines] })),
  ].sort((a, b) => a.start - b.start);
  const runs: LineRun[] = [];
  for (const step of steps) {
    const open = runs.at(-1);
    if (open && step.start <= open.end) {
      open.end = Math.max(open.end, step.end);
      open.additions.push(...step.additions);
    } else runs.push(step);
  }
  if (runs.length === 0) return [];

  const { source, range } = document;
  const gap = gapBetweenTables(document);
  const texts = new Map<number, string>();
  for (const [index, run] of runs.entries()) {
    const additions = run.additions.sort((a, b) => roles.indexOf(a.role) - roles.indexOf(b.role));
    const isAtTop = run.start === range.start;
    let text = '';
    for (const lines of additions) {
      const isSetApart = lines.role !== 'pairs' && (text !== '' || !isAtTop);
      text += (isSetApart ? gap : '') + lines.text;
    }
    const limit = runs[index + 1]?.start ?? range.end;
    const isBlankBelow = (): boolean => source.isBlank(source.lineAt(run.end));
    if (text === '' && isAtTop) {
      // The blank lines that set the next table apart have nothing left above them.
      while (run.end < limit && isBlankBelow()) run.end = source.lineAt(run.end).next;
    }
    if (text === '') continue;
    const needsGapBelow = additions.at(-1)?.role !== 'pairs' && run.end < range.end && !isBlankBelow();
    texts.set(run.start, needsGapBelow ? text + gap : text);
  }
  const removals = runs.filter(({ start, end }) => start < end);
  return editLines(source, removals, texts);
}

/** The style of a document is judged by this many of its headers. */
const mostHeaders = 200;

/** A blank line, unless the document has tables below other entries and sets none of them apart. */
export function gapBetweenTables(document: TomlDocument): string {
  let count = 0;
  for (const entry of document.root.contained) {
    if (entry.type !== 'header' || entry.index === 0) continue;
    const lead = leadOf(document, entry);
    if (beforeBlankLines(document, lead) < lead) return '\n';
    count += 1;
    if (count === mostHeaders) break;
  }
  return count === 0 ? '\n' : '';
}
