import { diffArrays } from 'diff';
import { asTyped } from '../form.js';

interface Line {
  readonly text: string;
  /** Undefined for a line that was typed, and takes the line end of its place. */
  readonly eol: string | undefined;
}

/** Replaces the base's lines from `start` up to `end`. */
interface Hunk {
  readonly start: number;
  readonly end: number;
  readonly lines: readonly string[];
}

export interface Merged {
  /** Where both sides changed the same lines, it has what was typed. */
  readonly text: string;
  readonly hasConflict: boolean;
}

/** Past this, all that lies between the first and the last difference counts as one change. */
const longestEditScript = 2000;

/** A browser shows a lone CR as a line end, so it is one here. */
function linesOf(text: string): Line[] {
  const parts = text.split(/(\r\n|\r|\n)/);
  const lines: Line[] = [];
  for (let at = 0; at < parts.length; at += 2) lines.push({ text: parts[at] ?? '', eol: parts[at + 1] });
  return lines.at(-1)?.text === '' ? lines.slice(0, -1) : lines;
}

const textsOf = (text: string): string[] => linesOf(asTyped(text)).map((line) => line.text);

function hunksBetween(base: readonly string[], changed: readonly string[]): Hunk[] {
  const most = Math.min(base.length, changed.length);
  let [head, tail] = [0, 0];
  while (head < most && base[head] === changed[head]) head += 1;
  while (head + tail < most && base.at(-1 - tail) === changed.at(-1 - tail)) tail += 1;
  const [from, to] = [base.slice(head, base.length - tail), changed.slice(head, changed.length - tail)];
  const runs = diffArrays(from, to, { maxEditLength: longestEditScript });
  if (!runs) return [{ start: head, end: head + from.length, lines: to }];

  const hunks: Hunk[] = [];
  let at = head;
  for (const { added, removed, count, value } of runs) {
    const open = (added || removed) && hunks.at(-1)?.end === at ? hunks.pop() : undefined;
    const start = open?.start ?? at;
    if (!added) at += count;
    if (added || removed) hunks.push({ start, end: at, lines: added ? value : (open?.lines ?? []) });
  }
  return hunks;
}

/** A range of the base, with the hunks of either side that touch the same lines in it. */
interface Region {
  readonly start: number;
  end: number;
  readonly mine: Hunk[];
  readonly theirs: Hunk[];
}

/** Changes to neighbouring lines stay apart, so two people can edit two rows; two insertions at one place do not. */
function regionsOf(mine: readonly Hunk[], theirs: readonly Hunk[]): Region[] {
  const sided = [
    ...mine.map((hunk) => ({ hunk, side: 'mine' as const })),
    ...theirs.map((hunk) => ({ hunk, side: 'theirs' as const })),
  ].sort((a, b) => a.hunk.start - b.hunk.start || a.hunk.end - b.hunk.end);
  const regions: Region[] = [];
  for (const { hunk, side } of sided) {
    let region = regions.at(-1);
    if (!region || (hunk.start >= region.end && hunk.end > region.start)) {
      region = { start: hunk.start, end: hunk.end, mine: [], theirs: [] };
      regions.push(region);
    }
    region.end = Math.max(region.end, hunk.end);
    region[side].push(hunk);
  }
  return regions;
}

function applied(base: readonly string[], { start, end }: Region, hunks: readonly Hunk[]): string[] {
  const kept = hunks.flatMap((hunk, at) => [...base.slice(hunks[at - 1]?.end ?? start, hunk.start), ...hunk.lines]);
  return [...kept, ...base.slice(hunks.at(-1)?.end ?? start, end)];
}

/**
 * Brings what was typed over `base` into `current`. Lines that were not touched keep their very characters, typed
 * lines take the line end of their place, and the text ends with a newline only if `current` does.
 * @param eol for a text that has no line end to go by
 */
export function mergeText(base: string, typed: string, current: string, eol = '\n'): Merged {
  const [old, stored] = [textsOf(base), linesOf(current)];
  const pieces: Line[][] = [];
  let [done, shift, hasConflict] = [0, 0, false];
  for (const region of regionsOf(hunksBetween(old, textsOf(typed)), hunksBetween(old, textsOf(current)))) {
    const [mine, theirs] = [applied(old, region, region.mine), applied(old, region, region.theirs)];
    const start = region.start + shift;
    shift += theirs.length - (region.end - region.start);
    if (region.mine.length === 0 || (mine.length === theirs.length && mine.every((it, at) => it === theirs[at])))
      continue;
    hasConflict ||= region.theirs.length > 0;
    const typedLines = mine.map((text, at) => ({
      text,
      eol: at < theirs.length ? stored[start + at]?.eol : undefined,
    }));
    pieces.push(stored.slice(done, start), typedLines);
    done = start + theirs.length;
  }
  pieces.push(stored.slice(done));
  const endsOpen = stored.length > 0 && stored.at(-1)?.eol === undefined;
  return { text: joined(pieces.flat(), /\r?\n/.exec(current)?.[0] ?? eol, endsOpen), hasConflict };
}

function joined(lines: readonly Line[], firstEol: string, endsOpen: boolean): string {
  let eol = firstEol;
  const parts = lines.map((line, at) => {
    if (line.eol?.endsWith('\n')) eol = line.eol;
    return endsOpen && at === lines.length - 1 ? line.text : line.text + (line.eol ?? eol);
  });
  return parts.join('');
}
