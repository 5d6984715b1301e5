import { bisect } from '../../bisect.js';
import { stepHeaderBytes } from './make-delta.js';

/** A run of a text that stands at `at` in it. It is taken from a delta, or else from the text that came before. */
interface Piece {
  readonly at: number;
  readonly delta: Buffer | undefined;
  readonly start: number;
  readonly length: number;
}

const lengthOf = (pieces: readonly Piece[]): number => {
  const last = pieces.at(-1);
  return last ? last.at + last.length : 0;
};

function append(pieces: Piece[], delta: Buffer | undefined, start: number, length: number): void {
  if (length > 0) pieces.push({ at: lengthOf(pieces), delta, start, length });
}

function piecesOf(delta: Buffer): Piece[] {
  const pieces: Piece[] = [];
  for (let step = 0; step < delta.length; ) {
    const added = delta.readUInt32LE(step);
    append(pieces, delta, step + stepHeaderBytes, added);
    append(pieces, undefined, delta.readUInt32LE(step + 4), delta.readUInt32LE(step + 8));
    step += stepHeaderBytes + added;
  }
  return pieces;
}

/** The position of the piece that holds an offset. */
const indexAt = (pieces: readonly Piece[], offset: number): number =>
  Math.max(bisect(pieces.length, (index) => (pieces[index] as Piece).at <= offset) - 1, 0);

/** The pieces of `later`, with each run of the text that `earlier` makes replaced by the pieces that it covers. */
function compose(earlier: readonly Piece[], later: readonly Piece[]): Piece[] {
  const pieces: Piece[] = [];
  for (const { delta, start, length } of later) {
    if (delta) {
      append(pieces, delta, start, length);
      continue;
    }
    for (let index = indexAt(earlier, start), at = start; at < start + length; index += 1) {
      const piece = earlier[index];
      if (!piece) throw new RangeError('A delta reaches past the text that it builds on.');
      const taken = Math.min(start + length, piece.at + piece.length) - at;
      append(pieces, piece.delta, piece.start + at - piece.at, taken);
      at += taken;
    }
  }
  return pieces;
}

function composeAll(deltas: readonly Buffer[]): Piece[] {
  if (deltas.length === 1) return piecesOf(deltas[0] as Buffer);
  const half = deltas.length >>> 1;
  return compose(composeAll(deltas.slice(0, half)), composeAll(deltas.slice(half)));
}

/** Applies deltas in order. They are merged first, so the page is copied once however many there are. */
export function applyDeltas(base: Buffer, deltas: readonly Buffer[]): Buffer {
  if (deltas.length === 0) return base;
  const pieces = composeAll(deltas);
  const result = Buffer.allocUnsafe(lengthOf(pieces));
  for (const { at, delta, start, length } of pieces) {
    if ((delta ?? base).copy(result, at, start, start + length) !== length) {
      throw new RangeError('A delta reaches past the text that it builds on.');
    }
  }
  return result;
}
