import { type Branch, mapBranches, type Sides } from './core/sides.js';
import { splitLines } from './text/pieces.js';
import { hunksOf, type SideHunk } from './text/regions.js';

/** The limits on one side's trial merges: the characters that they read in all, and their number. */
const trialLimits = { characters: 256 * 1024, count: 64 };

/**
 * Finds the changes that do not go together, where a merge has no clash and yet fails its check. For each side, it
 * gives the text with all of that side's changes and as many of the other's as pass. So the two texts differ only where
 * the conflict is. Changes that there was no time to try stay in conflict.
 * @param tryMerge gives the merged text, if it is clean and passes its check
 */
export function mostThatMerges(
  texts: Sides<string>,
  tryMerge: (texts: Sides<string>) => string | undefined,
): Record<Branch, string> {
  const lines = { base: splitLines(texts.base), ...mapBranches((branch) => splitLines(texts[branch])) };

  const withSomeOf = (other: Branch): string | undefined => {
    const textWith = (hunks: readonly SideHunk[]): string =>
      hunks
        .flatMap(({ start, added }, index) => [
          ...lines.base.slice(hunks[index - 1]?.end ?? 0, start),
          ...added.map((line) => lines[other][line]),
        ])
        .concat(lines.base.slice(hunks.at(-1)?.end ?? 0))
        .join('');
    const length = Math.max(texts.ours.length, texts.theirs.length);
    let trialsLeft = Math.min(trialLimits.count, Math.floor(trialLimits.characters / length));
    let accepted: SideHunk[] = [];
    let merged: string | undefined;

    const tryHalvesOf = (failed: readonly SideHunk[]): void => {
      if (failed.length < 2) return;
      const middle = Math.ceil(failed.length / 2);
      for (const half of [failed.slice(0, middle), failed.slice(middle)]) {
        if (trialsLeft === 0) return;
        trialsLeft -= 1;
        const hunks = [...accepted, ...half];
        const result = tryMerge({ ...texts, [other]: textWith(hunks) });
        if (result === undefined) tryHalvesOf(half);
        else [accepted, merged] = [hunks, result];
      }
    };
    tryHalvesOf(hunksOf(lines, other));
    return merged;
  };
  return { ours: withSomeOf('theirs') ?? texts.ours, theirs: withSomeOf('ours') ?? texts.theirs };
}
