import { alignTexts } from '../match/align.js';
import { type Branch, mapSides, prevailing, type Sides } from '../sides.js';
import { type Cause, type Piece, splitLines } from './pieces.js';
import { changedRegions } from './regions.js';

/** Merges three texts by lines. */
export function mergeLines(texts: Sides<string>, cause: () => Cause): Piece[] {
  const whole = prevailing(texts);
  if (whole) return [texts[whole]];
  const lines = mapSides(texts, splitLines);
  const kept = { ours: alignTexts(lines.base, lines.ours), theirs: alignTexts(lines.base, lines.theirs) };
  const baseText = (start: number, end?: number): string => lines.base.slice(start, end).join('');
  const pieces: Piece[] = [];
  let done = 0;
  for (const { start, end, hunks } of changedRegions(lines.base.length, kept)) {
    const textOf = (branch: Branch): string => {
      let [text, from] = ['', start];
      for (const hunk of hunks.filter((candidate) => candidate.branch === branch)) {
        text += baseText(from, hunk.start) + hunk.added.map((index) => lines[branch][index]).join('');
        from = hunk.end;
      }
      return text + baseText(from, end);
    };
    const region = { base: baseText(start, end), ours: textOf('ours'), theirs: textOf('theirs') };
    const branch = prevailing(region);
    pieces.push(baseText(done, start), branch ? region[branch] : { ...region, cause: cause() });
    done = end;
  }
  return [...pieces, baseText(done)];
}
