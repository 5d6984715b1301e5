import { alignTexts, none } from '../core/align.js';
import { type Branch, mapBranches, mapSides, prevailing, type Sides } from '../core/sides.js';
import { isDispute, keyOf, type TextElement } from './elements.js';
import { mergeSequence } from './merge-sequence.js';
import { type Cause, type MergedPiece, splitLines } from './pieces.js';

export type Blame = (detail: string) => Cause;

/** Merges three texts by lines. */
export function mergeLines(texts: Sides<string>, cause: Blame): MergedPiece[] {
  const branch = prevailing(texts);
  if (branch) return [texts[branch]];
  const lines = mapSides(texts, (text) => splitLines(text).map((line) => ({ line })));
  const join = (elements: readonly TextElement[]): string => elements.map(keyOf).join('');
  return mergeSequence(lines, { isProse: true, hasChanged: () => false, cause }).map((step) =>
    isDispute(step) ? { ours: join(step.ours), theirs: join(step.theirs), cause: step.cause } : keyOf(step),
  );
}

export const withoutSpace = (text: string): string => text.replace(/\s+/g, '');

/**
 * Merges the text around a value or between children, such as a name, a heading or a comment.
 * A change of its spacing alone gives way to any other change.
 */
export function mergeFrame({ base = '', ours, theirs }: Partial<Sides<string>>, cause: Blame): MergedPiece[] {
  if (ours === undefined || theirs === undefined) return [ours ?? theirs ?? base];
  const texts = { base, ours, theirs };
  const branch = prevailing(texts) ?? prevailing(mapSides(texts, withoutSpace));
  if (branch) return [texts[branch]];
  const hasLines = base.slice(0, -1).includes('\n');
  return hasLines ? mergeLines(texts, cause) : [{ ours, theirs, cause: cause('Both sides changed the same line.') }];
}

/** Makes a clash of every place where two texts differ. The first of them has the cause. */
export function clashEverywhere(texts: Record<Branch, string>, cause: Cause): MergedPiece[] {
  const { ours, theirs } = mapBranches((branch) => splitLines(texts[branch]));
  const pieces: MergedPiece[] = [];
  let unreported: Cause | undefined = cause;
  let [ourStart, theirStart] = [0, 0];
  for (const [to, from] of [...alignTexts(ours, theirs), ours.length].entries()) {
    if (from === none) continue;
    if (from > ourStart || to > theirStart) {
      pieces.push({
        ours: ours.slice(ourStart, from).join(''),
        theirs: theirs.slice(theirStart, to).join(''),
        cause: unreported,
      });
      unreported = undefined;
    }
    pieces.push(ours[from] ?? '');
    [ourStart, theirStart] = [from + 1, to + 1];
  }
  return unreported ? [{ ...texts, cause }] : pieces;
}
