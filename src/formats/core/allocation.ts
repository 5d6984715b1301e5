/*
 * V8 ends the process when its heap is full. So a loop whose memory grows with its input says as it goes about how much
 * it takes, and is stopped by an error while there is still room. `memory/heap-guard.ts` is what looks at the heap. It
 * is handed in, since the browser's scripts load the formats too.
 */

/** Work that takes less than this is never stopped, so a small request is not refused for the sake of a large one. */
export const bytesBetweenLooks = 4 * 1024 * 1024;

/** About what a small object takes, with its place in a list. */
export const bytesPerObject = 64;

let requireRoom: ((bytes: number) => void) | undefined;
let bytesSinceLook = 0;

export function guardAllocations(guard: (bytes: number) => void): void {
  requireRoom = guard;
}

/**
 * Call it ahead of work that takes about this much memory. The calls add up until the next `await`. Work that pauses
 * more often than that needs a `GuardedTimeSlice`.
 * @throws WikiError `too_large` if the heap has no room for that
 */
export function willAllocate(bytes: number): void {
  if (bytesSinceLook === 0) queueMicrotask(forgetBytes);
  bytesSinceLook += bytes;
  if (bytesSinceLook < bytesBetweenLooks) return;
  forgetBytes();
  requireRoom?.(bytes);
}

function forgetBytes(): void {
  bytesSinceLook = 0;
}
