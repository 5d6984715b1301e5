import { Readable } from 'node:stream';
import { pieceLength, textPieces } from '../../formats/json-pieces.js';
import { TimeSlice } from '../../time-slice.js';

/** A body up to this long is sent in one piece, with its `Content-Length`. */
export const longestWholeBody = 1024 * 1024;

/** Joins short pieces and cuts long ones, and lets other work pass while they are made. */
export async function* chunksOf(pieces: Iterable<string>): AsyncGenerator<string> {
  const timeSlice = new TimeSlice();
  let chunk = '';
  for (const piece of pieces) {
    chunk += piece;
    if (chunk.length >= pieceLength) {
      for (const part of chunk.length < 2 * pieceLength ? [chunk] : textPieces(chunk)) {
        yield part;
        if (timeSlice.isUsedUp) await timeSlice.yield();
      }
      chunk = '';
    }
    if (timeSlice.isUsedUp) await timeSlice.yield();
  }
  if (chunk !== '') yield chunk;
}

/** A stream that makes its pieces only as fast as the client takes them, and stops if the client leaves. */
export const streamOf = (chunks: AsyncIterable<string>): Readable => Readable.from(chunks, { objectMode: false });

/**
 * The body that these pieces make up: a text if it turns out short, and otherwise a stream. Whatever can be refused
 * must have been checked before, since an error in a stream can only break the connection.
 */
export async function bodyOf(pieces: Iterable<string>): Promise<string | Readable> {
  const chunks = chunksOf(pieces);
  let start = '';
  while (start.length <= longestWholeBody) {
    const { done, value } = await chunks.next();
    if (done) return start;
    start += value;
  }
  const stream = streamOf(chunks);
  stream.push(start);
  return stream;
}
