import { distance } from 'fastest-levenshtein';
import { foldName } from '../../formats/core/names.js';

const mostCandidates = 5;
/** Longer names are compared by their start, which keeps a miss cheap. */
const longestCompared = 100;

const simplified = (name: string): string => foldName(name.slice(0, longestCompared)).toLowerCase();

/** The few options whose names are most like `wanted`, the nearest first. */
export function nearest<T>(wanted: string, options: Iterable<T>, nameOf: (option: T) => string): T[] {
  const target = simplified(wanted);
  const tolerance = Math.max(2, Math.floor(target.length / 3));
  const scored: [score: number, option: T][] = [];
  for (const option of options) {
    const name = simplified(nameOf(option));
    const isPart = Math.min(name.length, target.length) >= 3 && (name.includes(target) || target.includes(name));
    // The distance is at least the difference in length, which is far cheaper to find.
    const isFar = Math.abs(name.length - target.length) > tolerance;
    const score = isFar ? Number.POSITIVE_INFINITY : distance(name, target);
    if (score <= tolerance || isPart) scored.push([Math.min(score, tolerance + 1), option]);
  }
  return scored
    .sort(([a], [b]) => a - b)
    .slice(0, mostCandidates)
    .map(([, option]) => option);
}

export const suggest = (candidates: readonly string[]): string =>
  candidates.length ? ` Did you mean ${candidates.slice(0, 3).join(' or ')}?` : '';
