import type { Splice } from './splice.js';

const longestStep = 4096;

/** How many characters two texts share at their start, or with `fromEnd` at their end, up to `most`. */
export function sharedLength(a: string, b: string, most: number, fromEnd: boolean): number {
  const part = (text: string, from: number, length: number): string =>
    fromEnd ? text.slice(text.length - from - length, text.length - from) : text.slice(from, from + length);
  let shared = 0;
  for (let step = longestStep; step >= 1; step /= 4) {
    while (shared + step <= most && part(a, shared, step) === part(b, shared, step)) shared += step;
  }
  return shared;
}

/** A splice with the same result, less what it would write again unchanged at its start and its end. */
export function withoutSharedEnds(page: string, { start, end, text }: Splice): Splice {
  const old = page.slice(start, end);
  const shortest = Math.min(old.length, text.length);
  const head = sharedLength(old, text, shortest, false);
  const tail = sharedLength(old, text, shortest - head, true);
  return { start: start + head, end: end - tail, text: text.slice(head, text.length - tail) };
}
