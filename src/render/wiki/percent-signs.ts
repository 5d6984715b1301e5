import { bisect } from '../../bisect.js';

/** TBWiki's pages double a percent sign to show one. */
export const withSinglePercents = (text: string): string => (text.includes('%%') ? text.split('%%').join('%') : text);

/** Makes a function that turns an offset in `withSinglePercents(text)` into one in `text`. */
export function writtenOffsets(text: string): (shownOffset: number) => number {
  const shownPairs: number[] = [];
  for (let pair = text.indexOf('%%'); pair >= 0; pair = text.indexOf('%%', pair + 2)) {
    shownPairs.push(pair - shownPairs.length);
  }
  return (shownOffset) => {
    const pairsBefore = bisect(shownPairs.length, (index) => (shownPairs[index] as number) < shownOffset);
    return shownOffset + pairsBefore;
  };
}
