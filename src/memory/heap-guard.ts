/*
 * V8 ends the process when its heap is full, and how much a request needs is known only once it is done. So long work
 * looks at the heap whenever it pauses or calls `willAllocate`, and gives up while there is still room for other
 * requests.
 */

import { WikiError } from '../errors.js';
import { guardAllocations } from '../formats/core/allocation.js';
import type { Steps } from '../formats/core/chunks/steps.js';
import { TimeSlice } from '../time-slice.js';

/** The rest is for what is allocated between two looks, and for V8, which gives up before the heap is quite full. */
const usableShare = 0.6;
/**
 * The heap's size includes garbage, so past this share it is collected. The gap keeps that from happening too often.
 */
const collectedShare = 0.7;
/** V8's limit includes three spaces of 16 MiB for new objects, in which nothing can stay. */
const youngBytes = 48 * 1024 * 1024;

/** The module is loaded only here, since a command that reads one item never needs it. */
const v8 = (): typeof import('node:v8') => process.getBuiltinModule('node:v8');

let knownHeapLimit: number | undefined;

export function heapLimit(): number {
  knownHeapLimit ??= v8().getHeapStatistics().heap_size_limit;
  return knownHeapLimit;
}

/** What can give memory back when that runs short. */
interface Reserve {
  release(): void;
}

const reserves = new Set<WeakRef<Reserve>>();
const forgetting = new FinalizationRegistry<WeakRef<Reserve>>((reference) => reserves.delete(reference));

/** Turns the guard on for the formats, and has it release a reserve before it refuses work. */
export function guardHeap(reserve: Reserve): void {
  guardAllocations(requireRoom);
  const reference = new WeakRef(reserve);
  reserves.add(reference);
  forgetting.register(reserve, reference);
}

/** @throws WikiError `too_large` unless the heap has room for this much more */
function requireRoom(bytes: number): void {
  const heapBytes = heapLimit() - youngBytes;
  if (usedBytes() + bytes <= collectedShare * heapBytes) return;
  const limit = Math.floor(usableShare * heapBytes);
  if (bytes <= limit) {
    collectGarbage();
    if (usedBytes() + bytes <= limit) return;
    // The caches may hold what stands in this work's way, or what it has built so far.
    for (const reference of reserves) reference.deref()?.release();
    collectGarbage();
    if (usedBytes() + bytes <= limit) return;
  }
  const cause = `This request and the others under way need more than ${Math.round(limit / 2 ** 20)} MiB of memory.`;
  const advice = 'Try again later, split the page, or give Node more with NODE_OPTIONS=--max-old-space-size=MIB.';
  throw new WikiError('too_large', `${cause} ${advice}`, { limit }, { cause: shortage });
}

const shortage = new Error('The heap is nearly full.');

/** Such an error says nothing lasting about a page, so it must not be kept as that page's problem. */
export const isHeapShortage = (error: unknown): boolean => error instanceof WikiError && error.cause === shortage;

/** New objects are left out, as their spaces are of the limit. */
function usedBytes(): number {
  const spaces = v8().getHeapSpaceStatistics();
  return spaces.reduce((sum, space) => sum + (space.space_name === 'new_space' ? 0 : space.space_used_size), 0);
}

let collect: (() => void) | undefined;

/** Node has no function for this. V8 puts one into each context that is made while a flag is set. */
function collectGarbage(): void {
  collect ??= globalThis.gc;
  if (!collect) {
    v8().setFlagsFromString('--expose-gc');
    collect = process.getBuiltinModule('node:vm').runInNewContext('gc') as () => void;
    v8().setFlagsFromString('--no-expose-gc');
  }
  collect();
}

/** A time slice for work whose memory grows with its input. `yield` throws `too_large` if the heap is nearly full. */
export class GuardedTimeSlice extends TimeSlice {
  protected override async pause(): Promise<void> {
    await super.pause();
    requireRoom(0);
  }
}

/**
 * As `finishInSlices`, for a read. It may also pause after the last step, and so looks at the heap that this has left.
 */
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

/** Makes a function that does some work once. Work that failed is done again, since it may have run short of memory. */
export function onceItSucceeds<Result>(work: () => Promise<Result>): () => Promise<Result> {
  let result: Promise<Result> | undefined;
  return () => {
    result ??= work().catch((error) => {
      result = undefined;
      throw error;
    });
    return result;
  };
}
