import type { Steps } from '../../formats/core/chunks/steps.js';

/**
 * A delta turns one page's bytes into another's. It is a series of steps, each three unsigned 32-bit little-endian
 * numbers and some bytes: how many new bytes follow, then the start and the length of a run of old bytes to put after
 * them. This layout is stored, so it can change only with the schema versions.
 */
export const stepHeaderBytes = 12;

const blockBytes = 16;
const chunkBytes = 4096;
const matchesBetweenPauses = 1000;

/** A run that both texts share. */
interface Match {
  readonly from: number;
  readonly to: number;
  readonly length: number;
}

/** How many bytes are equal from these positions on, up to `most`. */
function equalAfter(a: Buffer, aStart: number, b: Buffer, bStart: number, most: number): number {
  let length = 0;
  while (length < most && a[aStart + length] === b[bStart + length]) {
    length += 1;
    // Most runs are short, and only a long one repays the call of a native comparison.
    while (length % chunkBytes === 64 && length + chunkBytes <= most) {
      const [aAt, bAt] = [aStart + length, bStart + length];
      if (a.compare(b, bAt, bAt + chunkBytes, aAt, aAt + chunkBytes) !== 0) break;
      length += chunkBytes;
    }
  }
  return length;
}

/** How many bytes are equal just before these positions, up to `most`. */
function equalBefore(a: Buffer, aEnd: number, b: Buffer, bEnd: number, most: number): number {
  let length = 0;
  while (length + chunkBytes <= most) {
    const [aAt, bAt] = [aEnd - length, bEnd - length];
    if (a.compare(b, bAt - chunkBytes, bAt, aAt - chunkBytes, aAt) !== 0) break;
    length += chunkBytes;
  }
  while (length < most && a[aEnd - length - 1] === b[bEnd - length - 1]) length += 1;
  return length;
}

const viewOf = (bytes: Buffer): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

function hashBlock(view: DataView, at: number, bits: number): number {
  let hash = 0;
  for (let word = 0; word < blockBytes; word += 4) {
    hash = Math.imul(hash ^ (hash >>> 15) ^ view.getInt32(at + word, true), 0x9e3779b1);
  }
  return hash >>> (32 - bits);
}

/** Finds shared runs in the order of `after`, by looking its positions up among the blocks of `before`. */
function* matchesOf(before: Buffer, after: Buffer): Generator<Match> {
  if (Math.min(before.length, after.length) < 4 * blockBytes) return;
  const [beforeView, afterView] = [viewOf(before), viewOf(after)];
  const bits = Math.ceil(Math.log2(before.length / blockBytes));
  const blocks = new Uint32Array(2 ** bits);
  // Backwards, so that of equal blocks the first stays: it starts the longest run in a repetitive text.
  for (let at = before.length - blockBytes; at >= 0; at -= blockBytes) blocks[hashBlock(beforeView, at, bits)] = at;

  let matchedTo = 0;
  for (let at = 0; at + blockBytes <= after.length; ) {
    const from = blocks[hashBlock(afterView, at, bits)] ?? 0;
    const ahead = equalAfter(before, from, after, at, Math.min(before.length - from, after.length - at));
    if (ahead < blockBytes) {
      // Wholly new text is crossed in longer strides. They are odd, so they meet every alignment of a block.
      at += Math.min((at - matchedTo) >>> 8, 30) | 1;
      continue;
    }
    const behind = equalBefore(before, from, after, at, Math.min(from, at - matchedTo));
    yield { from: from - behind, to: at - behind, length: behind + ahead };
    at += ahead;
    matchedTo = at;
  }
}

/** The delta from `before` to `after`, in linear time; `undefined` if it would take more than `mostBytes`. */
export function* makeDelta(before: Buffer, after: Buffer, mostBytes: number): Steps<Buffer | undefined> {
  const shorter = Math.min(before.length, after.length);
  const head = equalAfter(before, 0, after, 0, shorter);
  const tail = equalBefore(before, before.length, after, after.length, shorter - head);
  const matches: Match[] = [];
  let size = 0;
  let end = 0;
  const add = (match: Match): void => {
    matches.push(match);
    size += stepHeaderBytes + match.to - end;
    end = match.to + match.length;
  };

  add({ from: 0, to: 0, length: head });
  const middleOf = (bytes: Buffer): Buffer => bytes.subarray(head, bytes.length - tail);
  for (const { from, to, length } of matchesOf(middleOf(before), middleOf(after))) {
    add({ from: head + from, to: head + to, length });
    if (size > mostBytes) return undefined;
    if (matches.length % matchesBetweenPauses === 0) yield;
  }
  add({ from: before.length - tail, to: after.length - tail, length: tail });
  return size > mostBytes ? undefined : encode(matches, after, size);
}

function encode(matches: readonly Match[], after: Buffer, size: number): Buffer {
  const delta = Buffer.allocUnsafe(size);
  let at = 0;
  let end = 0;
  for (const { from, to, length } of matches) {
    at = delta.writeUInt32LE(to - end, at);
    at = delta.writeUInt32LE(from, at);
    at = delta.writeUInt32LE(length, at);
    at += after.copy(delta, at, end, to);
    end = to + length;
  }
  return delta;
}
