import { bisect } from '../../bisect.js';
import { type Chunk, ChunkCache } from '../core/chunks/chunk-cache.js';
import { finish } from '../core/chunks/steps.js';
import type { Source } from '../core/source.js';
import type { Range } from '../core/splice.js';
import { cutBefore } from './item-reader.js';

const chunkLength = 16 * 1024;

/**
 * Finds something in each line of a text, whatever the lines around it hold, and looks again only where it is edited.
 */
export class LineScanner<Found> {
  readonly #cache = new ChunkCache<Found>();

  /** @param scan is given whole lines, and counts offsets from their start */
  constructor(private readonly scan: (source: Source, lines: Range) => Found) {}

  read(source: Source, range: Range): readonly Chunk<Found>[] {
    const { start, end } = range;
    if (end - start < 2 * chunkLength) return [{ start, end, parsed: this.scan(source, range) }];
    const steps = this.#cache.read(source, range, (start, limit) => {
      const end = Math.min(source.lineAt(cutBefore(limit, start, chunkLength) - 1).next, range.end);
      return { start, end, parsed: this.scan(source, { start, end }) };
    });
    return finish(steps) ?? [];
  }
}

const lineStarts = new LineScanner((source, lines) => {
  const starts: number[] = [];
  for (let at = lines.start; at < lines.end; at = source.lineAt(at).next) starts.push(at - lines.start);
  return starts;
});

/** Where each line of a range starts. */
export class LineStarts {
  readonly length: number = 0;
  readonly #chunks: readonly Chunk<readonly number[]>[];
  /** How many lines stand above each chunk. */
  readonly #above: number[] = [];

  constructor(source: Source, range: Range) {
    this.#chunks = lineStarts.read(source, range);
    for (const { parsed } of this.#chunks) {
      this.#above.push(this.length);
      this.length += parsed.length;
    }
  }

  at(line: number): number | undefined {
    if (line < 0 || line >= this.length) return undefined;
    const index = bisect(this.#above.length, (chunk) => (this.#above[chunk] as number) <= line) - 1;
    const { start, parsed } = this.#chunks[index] as Chunk<readonly number[]>;
    return start + (parsed[line - (this.#above[index] as number)] as number);
  }
}
