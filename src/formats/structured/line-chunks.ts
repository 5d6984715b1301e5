import type { Chunk, ChunkReader } from '../core/chunks/chunk-cache.js';
import type { Source } from '../core/source.js';
import type { Range } from '../core/splice.js';

/** How a format whose library can only parse a whole text is cut into chunks of lines. */
export interface LineGrammar<Parsed> {
  /**
   * How deeply nested the entry is that seems to start on a line, or undefined if none does. This is only a guess,
   * since the line may lie inside a value. `parse` has the last word.
   */
  levelAt(lineStart: number): number | undefined;
  /**
   * Returns `unended` if the lines do not parse alone, or the text below cannot be joined to them, which more lines may
   * cure. Returns `unsuited` if they hold something that only a parse of the whole text can judge.
   */
  parse(range: Range, earlier: readonly Chunk<Parsed>[]): Parsed | 'unended' | 'unsuited';
}

/** A chunk is tried at twice the length this many times. After that, the fault is taken to be a real one. */
const mostAttempts = 7;

/** Reads chunks of about `chunkLength` characters. A chunk never holds an entry that is less nested than its first. */
export function lineChunkReader<Parsed extends object>(
  source: Source,
  range: Range,
  chunkLength: number,
  grammar: LineGrammar<Parsed>,
): ChunkReader<Parsed> {
  return (start, limit, earlier) => {
    let end = start;
    for (let attempt = 0; attempt < mostAttempts && end < range.end; attempt += 1) {
      end = findCut(start, end, limit, chunkLength * 2 ** attempt);
      const parsed = grammar.parse({ start, end }, earlier);
      if (parsed === 'unsuited') break;
      if (parsed !== 'unended') return { start, end, parsed };
    }
    return undefined;
  };

  /** Prefers the least nested of the lines nearby, so that a short record stays in one chunk. */
  function findCut(start: number, failedCut: number, limit: number, length: number): number {
    const ownLevel = start === range.start ? -Infinity : (grammar.levelAt(start) ?? -Infinity);
    let leastLevel = Infinity;
    for (let at = source.lineAt(failedCut).next; at < range.end; at = source.lineAt(at).next) {
      const level = grammar.levelAt(at);
      if (level === undefined) continue;
      const size = at - start;
      if (level < ownLevel || at === limit || size >= 2 * length || (size >= length && level <= leastLevel)) {
        // A short rest joins this chunk, or the chunks around a much edited place would get ever shorter.
        const isRestShort = at < limit && limit - at < length / 2;
        if (level < ownLevel || !isRestShort) return at;
      }
      if (size >= length / 2) leastLevel = Math.min(leastLevel, level);
    }
    return range.end;
  }
}
