/*
 * V8 ends the process when its heap is full, and how much a read needs is known only once it is done. So a long read
 * looks at the heap whenever it pauses, and gives up while there is still room for the other requests.
 */

import { constants, type NodeGCPerformanceDetail, PerformanceObserver } from 'node:perf_hooks';
import { getHeapStatistics } from 'node:v8';
import { WikiError } from '../errors.js';
import type { Steps } from '../formats/core/chunks/steps.js';
import { TimeSlice } from '../time-slice.js';

/** V8 collects again when half of the free heap is used, so a read that passes at this share is stopped by 80%. */
const usableShare = 0.6;
/** V8's limit includes three spaces of 16 MiB for new objects, in which nothing can stay. */
const youngBytes = 48 * 1024 * 1024;

let observer: PerformanceObserver | undefined;
/** Only just after a full collection does the size of the heap tell how much is in use. */
let lastCollection = { time: 0, usedBytes: 0, limit: Infinity };

function watchCollections(): void {
  if (observer) return;
  observer = new PerformanceObserver((list) => {
    const full = list.getEntries().findLast((entry) => {
      const { kind } = (entry as unknown as { detail: NodeGCPerformanceDetail }).detail;
      return kind === constants.NODE_PERFORMANCE_GC_MAJOR;
    });
    if (!full) return;
    const { used_heap_size: usedBytes, heap_size_limit: heapBytes } = getHeapStatistics();
    lastCollection = { time: full.startTime, usedBytes, limit: Math.floor(usableShare * (heapBytes - youngBytes)) };
  });
  observer.observe({ type: 'gc' });
}

/** A time slice for a read whose memory grows with its input. `yield` throws `too_large` if the heap is nearly full. */
export class GuardedTimeSlice extends TimeSlice {
  readonly #start = performance.now();

  protected override async pause(): Promise<void> {
    watchCollections();
    await super.pause();
    const { time, usedBytes, limit } = lastCollection;
    // What an earlier collection found may have been freed since.
    if (time < this.#start || usedBytes <= limit) return;
    const cause = `This read and the others under way need more than ${Math.round(limit / 2 ** 20)} MiB of memory.`;
    const advice = 'Try again later, split the page, or give Node more with NODE_OPTIONS=--max-old-space-size=MIB.';
    throw new WikiError('too_large', `${cause} ${advice}`, { limit });
  }
}

/** As `finishInSlices`, for a read. It may also pause after the last step, and so looks at the heap that this has left. */
export async function readInSlices<Result>(steps: Steps<Result>): Promise<Result> {
  const timeSlice = new GuardedTimeSlice();
  for (;;) {
    const step = steps.next();
    if (timeSlice.isUsedUp) await timeSlice.yield();
    if (step.done) return step.value;
  }
}

/** Goes through a long list under a `GuardedTimeSlice`. */
export async function forEachInSlices<T>(list: Iterable<T>, visit: (element: T, index: number) => void): Promise<void> {
  const timeSlice = new GuardedTimeSlice();
  let index = 0;
  for (const element of list) {
    visit(element, index);
    index += 1;
    if (timeSlice.isUsedUp) await timeSlice.yield();
  }
}
