import { bisect } from '../../../bisect.js';
import type { Source } from '../source.js';
import type { Range, Splice } from '../splice.js';
import type { Steps } from './steps.js';

/*
 * A format reads a long text as a series of runs, each of which parses alone. That serves two ends. A first read can
 * pause between runs. And a spliced text inherits the runs that no splice touched, so only the others are parsed again.
 */

/** A range of a text, and what a format made of it. */
export interface Run<Parsed> extends Range {
  /**
   * This is shared by all texts that inherit the run. So it depends on the run's own text alone, and its offsets count
   * from the run's start. It must not keep the page's text alive, as a `Source` or a slice of that text would.
   */
  readonly parsed: Parsed;
}

/**
 * Parses one run that starts at `start` and is not empty, or returns undefined if the text cannot be read in runs.
 * @param limit where the next known run starts, or else the range ends. A run may end after a known one's start, but
 *   that one is then lost.
 * @param earlier the runs of the range so far
 */
export type RunReader<Parsed> = (
  start: number,
  limit: number,
  earlier: readonly Run<Parsed>[],
) => Run<Parsed> | undefined;

/** For each text, the runs that each cache knows in it, in order and without overlap. */
const runsBySource = new WeakMap<Source, Map<object, readonly Run<unknown>[]>>();

/** The runs that one parser has found in each text. */
export class RunCache<Parsed> {
  /**
   * Covers a range with runs, and parses only those that are not known yet, one in each step.
   * @param fits whether a known run may be used after these others, for a format in which that can matter
   */
  *read(
    source: Source,
    range: Range,
    readRun: RunReader<Parsed>,
    fits?: (run: Run<Parsed>, earlier: readonly Run<Parsed>[]) => boolean,
  ): Steps<Run<Parsed>[] | undefined> {
    const known = this.#knownIn(source);
    const runs: Run<Parsed>[] = [];
    let next = bisect(known.length, (index) => (known[index] as Run<Parsed>).start < range.start);
    let offset = range.start;
    let followsKnownRun = false;
    while (offset < range.end) {
      while ((known[next]?.start ?? Infinity) < offset) next += 1;
      let run = known[next];
      if (run?.start === offset && run.end <= range.end && fits?.(run, runs) !== false) followsKnownRun = true;
      else {
        const following = run?.start === offset ? known[next + 1] : run;
        const limit = Math.min(following?.start ?? range.end, range.end);
        run = readRun(offset, limit, runs);
        if (!run && followsKnownRun) {
          // An edit may have made the start of this run a place where none can start.
          offset = (runs.pop() as Run<Parsed>).start;
          run = readRun(offset, limit, runs);
        }
        if (!run) break;
        followsKnownRun = false;
        yield;
      }
      runs.push(run);
      offset = run.end;
    }
    this.#keep(source, { start: range.start, end: offset }, runs);
    return offset < range.end ? undefined : runs;
  }

  #knownIn(source: Source): readonly Run<Parsed>[] {
    return (runsBySource.get(source)?.get(this) ?? []) as readonly Run<Parsed>[];
  }

  #keep(source: Source, { start, end }: Range, runs: readonly Run<Parsed>[]): void {
    const known = this.#knownIn(source);
    const all = [...known.filter((run) => run.end <= start), ...runs, ...known.filter((run) => run.start >= end)];
    runsBySource.set(source, (runsBySource.get(source) ?? new Map()).set(this, all));
  }
}

/** Hands a spliced text the runs that no splice touches or borders on, each at its new place. */
export function carryRuns(before: Source, after: Source, splices: readonly Splice[]): void {
  const caches = runsBySource.get(before);
  if (!caches) return;
  const sorted = splices.toSorted((a, b) => a.start - b.start || a.end - b.end);
  runsBySource.set(after, new Map([...caches].map(([cache, runs]) => [cache, untouched(runs, sorted)])));
}

function untouched(runs: readonly Run<unknown>[], splices: readonly Splice[]): Run<unknown>[] {
  const kept: Run<unknown>[] = [];
  let next = 0;
  let growth = 0;
  for (const run of runs) {
    let splice = splices[next];
    while (splice && splice.end < run.start) {
      growth += splice.text.length - (splice.end - splice.start);
      next += 1;
      splice = splices[next];
    }
    if (splice && splice.start <= run.end) continue;
    kept.push(growth === 0 ? run : { start: run.start + growth, end: run.end + growth, parsed: run.parsed });
  }
  return kept;
}

/** A copy of a range's text that does not keep the whole text alive, as a slice does in V8. */
export const copyOfRange = (source: Source, range: Range): string => structuredClone(source.slice(range));
