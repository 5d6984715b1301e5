import { type Chunk, ChunkCache, copyOfRange } from '../../core/chunks/chunk-cache.js';
import type { Steps } from '../../core/chunks/steps.js';
import { Source } from '../../core/source.js';
import type { Range } from '../../core/splice.js';
import { lineChunkReader } from '../../structured/line-chunks.js';
import { mostCharacters, parseToml } from '../read/parse-toml.js';
import type { TomlValue, TomlVersion } from '../read/tree.js';

/*
 * A long TOML text is cut ahead of a header or a pair. A chunk that ends inside a string or between brackets does not
 * parse. A chunk that starts with a pair is parsed below a copy of the header under which it stands.
 */

export interface ParsedToml {
  readonly root: TomlValue;
  readonly version: TomlVersion;
  readonly comments: readonly number[];
  /** The line that was put above the chunk, or nothing. The offsets of the parse count from its start. */
  readonly borrowedHeader: string;
  /** The line to put above a chunk that continues this one's last table. */
  readonly lastHeader: string;
}

export type TomlChunk = Chunk<ParsedToml>;

/** The library takes a few milliseconds for this much. */
export const tomlChunkLength = 2048;

const cache = new ChunkCache<ParsedToml>();

const entryLine = /[ \t]*(?:\[\[?([^\r\n,[\]]+)\]\]?[ \t]*[#\r\n]|[\w"'-][^\r\n=]{0,200}=)/y;

/** A pair is nested more deeply than any header. */
const pairLevel = Number.MAX_SAFE_INTEGER;

function levelAt({ text }: Source, lineStart: number): number | undefined {
  entryLine.lastIndex = lineStart;
  const match = entryLine.exec(text);
  if (!match) return undefined;
  return match[1]?.split('.').length ?? pairLevel;
}

/** The chunks of a range, or undefined if it is short or has to be parsed whole. */
export function* readTomlChunks(source: Source, range: Range, chunkLength: number): Steps<TomlChunk[] | undefined> {
  const length = range.end - range.start;
  if (length < 2 * chunkLength || length > mostCharacters) return undefined;
  const headerFor = (start: number, earlier: readonly TomlChunk[]): string =>
    (levelAt(source, start) ?? pairLevel) === pairLevel ? (earlier.at(-1)?.parsed.lastHeader ?? '') : '';
  const reader = lineChunkReader<ParsedToml>(source, range, chunkLength, {
    levelAt: (lineStart) => levelAt(source, lineStart),
    parse: (chunk, earlier) => parseChunk(source, chunk, headerFor(chunk.start, earlier)),
  });
  const fits = ({ start, parsed }: TomlChunk, earlier: readonly TomlChunk[]): boolean =>
    parsed.borrowedHeader === headerFor(start, earlier);
  return yield* cache.read(source, range, reader, fits);
}

function parseChunk(page: Source, chunk: Range, borrowedHeader: string): ParsedToml | 'unended' | 'unsuited' {
  // Each table that a chunk takes for a plain one may be a row of an array in the page, which is one level more.
  const source = new Source(borrowedHeader + copyOfRange(page, chunk), Math.floor(page.nesting / 2));
  const document = parseToml(source, source.whole, '1.1', borrowedHeader !== '');
  if ('code' in document) return document.code === 'invalid' ? 'unended' : 'unsuited';
  const { root, version, comments } = document;
  const keys = root.contained.findLast(({ type }) => type === 'header')?.keys;
  const path = keys?.map((key) => source.slice(key)).join('.');
  const lastHeader = path === undefined ? borrowedHeader : structuredClone(`[${path}]\n`);
  return { root, version, comments, borrowedHeader, lastHeader };
}
