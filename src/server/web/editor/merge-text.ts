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

/** Past this many edits, all that lies between the first and the last difference counts as one change. */
const longestEditScript = 2000;

/** A browser shows a lone CR as a line end, so it is one here. */
function linesOf(text: string): Line[] {
  const parts = text.split(/(\r\n|\r|\n)/);
  const lines: Line[] = [];
  for (let index = 0; index < parts.length; index += 2) lines.push({ text: parts[index] ?? '', eol: parts[index + 1] });
  return lines.at(-1)?.text === '' ? lines.slice(0, -1) : lines;
}

const textsOf = (text: string): string[] => linesOf(asTyped(text)).map((line) => line.text);

function hunksBetween(base: readonly string[], changed: readonly string[]): Hunk[] {
  const most = Math.min(base.length, changed.length);
  let head = 0;
  let tail = 0;
  while (head < most && base[head] === changed[head]) head += 1;
  while (head + tail < most && base.at(-1 - tail) === changed.at(-1 - tail)) tail += 1;
  const from = base.slice(head, base.length - tail);
  const to = changed.slice(head, changed.length - tail);
  const runs = diffArrays(from, to, { maxEditLength: longestEditScript });
  if (!runs) return [{ start: head, end: head + from.length, lines: to }];

  const hunks: Hunk[] = [];
  let position = head;
  for (const { added, removed, count, value } of runs) {
    const runStart = position;
    if (!added) position += count;
    if (!added && !removed) continue;
    // A removal and an addition that touch make one hunk.
    const touching = hunks.at(-1)?.end === runStart ? hunks.pop() : undefined;
    const lines = added ? value : (touching?.lines ?? []);
    hunks.push({ start: touching?.start ?? runStart, end: position, lines });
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

function applyHunks(base: readonly string[], { start, end }: Region, hunks: readonly Hunk[]): string[] {
  const kept = hunks.flatMap((hunk, index) => [
    ...base.slice(hunks[index - 1]?.end ?? start, hunk.start),
    ...hunk.lines,
  ]);
  return [...kept, ...base.slice(hunks.at(-1)?.end ?? start, end)];
}

/**
 * Brings what was typed over `base` into `current`. Lines that were not touched keep their very characters, typed
 * lines take the line end of their place, and the text ends with a newline only if `current` does.
 * @param eol for a text that has no line end to go by
 */
export function mergeText(base: string, typed: string, current: string, eol = '\n'): Merged {
  const old = textsOf(base);
  const stored = linesOf(current);
  const regions = regionsOf(hunksBetween(old, textsOf(typed)), hunksBetween(old, textsOf(current)));
  const pieces: Line[][] = [];
  let hasConflict = false;
  /** How many stored lines have been copied or replaced. */
  let done = 0;
  /** How far the other side's changes have moved the base's lines. */
  let shift = 0;
  for (const region of regions) {
    const mine = applyHunks(old, region, region.mine);
    const theirs = applyHunks(old, region, region.theirs);
    const start = region.start + shift;
    shift += theirs.length - (region.end - region.start);
    const bothAgree = mine.length === theirs.length && mine.every((line, index) => line === theirs[index]);
    if (region.mine.length === 0 || bothAgree) continue;
    hasConflict ||= region.theirs.length > 0;
    const typedLines = mine.map((text, index) => ({
      text,
      eol: index < theirs.length ? stored[start + index]?.eol : undefined,
    }));
    pieces.push(stored.slice(done, start), typedLines);
    done = start + theirs.length;
  }
  pieces.push(stored.slice(done));
  const endsOpen = stored.length > 0 && stored.at(-1)?.eol === undefined;
  return { text: joinLines(pieces.flat(), /\r?\n/.exec(current)?.[0] ?? eol, endsOpen), hasConflict };
}

function joinLines(lines: readonly Line[], firstEol: string, endsOpen: boolean): string {
  let eol = firstEol;
  const parts = lines.map((line, index) => {
    if (line.eol?.endsWith('\n')) eol = line.eol;
    return endsOpen && index === lines.length - 1 ? line.text : line.text + (line.eol ?? eol);
  });
  return parts.join('');
}
