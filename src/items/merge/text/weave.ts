import { alignTexts, none } from '../core/align.js';
import { isBlankLine, isChild, isWrittenLine, keyOf, type TextElement } from './elements.js';

/**
 * Joins what both sides add at one place: ours comes first, and what both add counts once.
 * @returns undefined if they add two versions of the same lines
 */
export function weave(
  ours: readonly TextElement[],
  theirs: readonly TextElement[],
  isProse: boolean,
): TextElement[] | undefined {
  if (ours.length === 0 || theirs.length === 0) return [...ours, ...theirs];
  const ourLines = ours.filter(isWrittenLine).map(keyOf);
  const theirLines = theirs.filter(isWrittenLine).map(keyOf);
  const sharedLines = alignTexts(ourLines, theirLines).filter((from) => from !== none);
  // Two texts may share a rule or a bracket by chance, and each then needs its own.
  const sharesLines = sharedLines.length === Math.min(ourLines.length, theirLines.length);
  if (!sharesLines && sharedLines.some((from) => /[\p{L}\p{N}]/u.test(ourLines[from] as string))) return undefined;

  const anchorKeys = (elements: readonly TextElement[], mark: string): string[] =>
    elements.map((element) => (isChild(element) || (sharesLines && isWrittenLine(element)) ? keyOf(element) : mark));
  const anchors = alignTexts(anchorKeys(ours, '\nours'), anchorKeys(theirs, '\ntheirs'));
  const hasAnchor = anchors.some((from) => from !== none);

  const runs: (readonly TextElement[])[] = [];
  let [ourStart, theirStart] = [0, 0];
  for (const [to, from] of [...anchors, ours.length].entries()) {
    if (from === none) continue;
    const [ourRun, theirRun] = [ours.slice(ourStart, from), theirs.slice(theirStart, to)];
    // Blank lines beside something that both add are only its spacing.
    if (theirRun.every(isBlankLine) && (hasAnchor ? ourRun.length > 0 : ourRun.every(isBlankLine))) runs.push(ourRun);
    else if (ourRun.every(isBlankLine) && hasAnchor) runs.push(theirRun);
    else runs.push(oursFirst(ourRun, theirRun, isProse));
    runs.push(ours.slice(from, from + 1));
    [ourStart, theirStart] = [from + 1, to + 1];
  }
  return runs.flat();
}

/** Ours comes first, but for what would then fall under a heading that we add. */
function oursFirst(ours: readonly TextElement[], theirs: readonly TextElement[], isProse: boolean): TextElement[] {
  const levelOf = (element: TextElement): number => (isChild(element) && element.level) || Infinity;
  const level = ours.reduce((least, element) => Math.min(least, levelOf(element)), Infinity);
  if (level === Infinity) return [...ours, ...theirs];
  /** How many elements stand before the first heading of that level, less the lines that lead up to it. */
  const countAbove = (elements: readonly TextElement[]): number => {
    const heading = elements.findIndex((element) => levelOf(element) <= level);
    if (heading < 0) return elements.length;
    return elements.slice(0, heading).findLastIndex((it) => isChild(it) || (isProse && isWrittenLine(it))) + 1;
  };
  const [ourCut, theirCut] = [countAbove(ours), countAbove(theirs)];
  return [...ours.slice(0, ourCut), ...theirs.slice(0, theirCut), ...ours.slice(ourCut), ...theirs.slice(theirCut)];
}
