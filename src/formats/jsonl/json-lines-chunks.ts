import { type Chunk, ChunkCache } from '../core/chunks/chunk-cache.js';
import type { Steps } from '../core/chunks/steps.js';
import type { Source } from '../core/source.js';
import type { Range } from '../core/splice.js';
import { isJson } from '../json/read-json.js';
import { type JsonMember, survey } from '../json/scan-members.js';
import { fewMembers, joinPieces } from '../structured/joined-list.js';

/** The lines of one chunk, less the blank ones. */
interface ParsedLines {
  /** The start and the end of each row, in turn. */
  readonly rows: Uint32Array;
  readonly badLines: readonly Range[];
  /** Whether any row has numbers that the native parser would change. */
  readonly respells: boolean;
}

export type JsonLinesChunk = Chunk<ParsedLines>;

const chunkLength = 16 * 1024;

const cache = new ChunkCache<ParsedLines>();

export function* readJsonLinesChunks(source: Source, range: Range): Steps<JsonLinesChunk[]> {
  const chunks = yield* cache.read(source, range, (start, limit) => {
    const cut = limit - start < 2 * chunkLength ? limit : start + chunkLength;
    const end = Math.min(source.lineAt(cut - 1).next, range.end);
    return { start, end, parsed: parseLines(source, { start, end }) };
  });
  return chunks ?? [];
}

function parseLines(source: Source, chunk: Range): ParsedLines {
  const rows: number[] = [];
  const badLines: Range[] = [];
  let respells = false;
  for (const line of source.lines(chunk)) {
    const trimmed = source.trim(line);
    const text = source.slice(trimmed);
    if (text.trim() === '') continue;
    const start = trimmed.start - chunk.start;
    const { tooDeepAt, respelled } = survey(text, source.nesting);
    // A throw is slow, so lines that cannot be JSON are told by their first character.
    if (tooDeepAt === undefined && /^[[{"\dtfn-]/.test(text) && isJson(text)) {
      rows.push(start, start + text.trimEnd().length);
      respells ||= respelled.length > 0;
    } else {
      badLines.push({ start, end: start + text.length });
    }
  }
  return { rows: Uint32Array.from(rows), badLines, respells };
}

export const rowsIn = (chunks: readonly JsonLinesChunk[]): readonly JsonMember[] =>
  joinPieces(
    chunks.map(({ start: offset, parsed }) => ({
      length: parsed.rows.length / 2,
      origin: parsed,
      at(index): JsonMember {
        const start = offset + (parsed.rows[2 * index] as number);
        const end = offset + (parsed.rows[2 * index + 1] as number);
        return { name: '', start, keyEnd: start, valueStart: start, end };
      },
    })),
    fewMembers,
  );

export const badLinesIn = (chunks: readonly JsonLinesChunk[]): Range[] =>
  chunks.flatMap(({ start: offset, parsed }) =>
    parsed.badLines.map(({ start, end }) => ({ start: offset + start, end: offset + end })),
  );
