import { freeTries } from '../commonmark-look-ahead.js';
import { type Chunk, ChunkCache } from '../core/chunks/chunk-cache.js';
import { finish, type Steps } from '../core/chunks/steps.js';
import { conflictsIn } from '../core/conflict-markers.js';
import type { Source } from '../core/source.js';
import type { Range } from '../core/splice.js';
import { cutBefore, defaultChunkLength, suitsChunks } from '../flat/item-reader.js';
import { isAtxLine } from './markdown-heading.js';
import { type LeafBlock, scanBlocks } from './scan-blocks.js';
import { splitPipeRow } from './table/pipe-cells.js';

/*
 * markdown-it can only scan a whole text, so a long one is cut into chunks: above a line that starts a new block, or
 * between the rows of a table. A look at two lines only suggests such a place, since it may lie inside a fence or some
 * HTML. So a chunk is scanned with one more line of that kind below it, which must come out as it was meant.
 */

/** Lines that have the same blocks alone as they have in their text. */
export interface ScannedPart extends Range {
  blocks(): LeafBlock[];
}

interface ScannedChunk {
  /** Their offsets count from the start of the chunk. A table that goes on from above starts at 0. */
  readonly blocks: readonly LeafBlock[];
  /** The number of columns of the table that goes on from above, or 0 if none does. */
  readonly columnsAbove: number;
  /** The same for the table that goes on below. */
  readonly columnsBelow: number;
  /** What the chunk adds, at most, to two counts that are limited for a text as a whole. */
  readonly missingCells: number;
  readonly quoteTries: number;
}

/** markdown-it ends a table whose rows lack twice as many cells. */
const mostMissingCells = 32_768;

/** A line that is not indented, and that neither goes on with a list nor ends a table. */
const plainLine = /^(?![\s`~>*_+<#=-]|\d+[.)])./;

const cache = new ChunkCache<ScannedChunk>();

/** The parts of a long text, by where they start. It gives none for a text that has to be scanned whole. */
export function* scanInParts(
  source: Source,
  range: Range,
  chunkLength: number,
): Steps<ReadonlyMap<number, ScannedPart> | undefined> {
  if (!suitsChunks(source, range, chunkLength) || conflictsIn(source).length > 0) return undefined;
  const columnsAfter = (earlier: readonly Chunk<ScannedChunk>[]): number => earlier.at(-1)?.parsed.columnsBelow ?? 0;
  const chunks = yield* cache.read(
    source,
    range,
    (start, limit, earlier) => readChunk(source, start, cutBefore(limit, start, chunkLength), columnsAfter(earlier)),
    ({ end, parsed }, earlier) =>
      parsed.columnsAbove === columnsAfter(earlier) &&
      (end === range.end || cutAt(source, end) === (parsed.columnsBelow > 0 ? 'row' : 'block')),
  );
  if (!chunks) return undefined;
  const sum = (count: 'missingCells' | 'quoteTries'): number =>
    chunks.reduce((all, chunk) => all + chunk.parsed[count], 0);
  if (sum('missingCells') > mostMissingCells || sum('quoteTries') > freeTries) return undefined;

  const parts = new Map<number, ScannedPart>();
  let first = 0;
  for (const [last, { end, parsed }] of chunks.entries()) {
    if (parsed.columnsBelow > 0 && end < range.end) continue;
    const joined = chunks.slice(first, last + 1);
    const { start } = joined[0] as Range;
    parts.set(start, { start, end, blocks: () => blocksOf(joined) });
    first = last + 1;
  }
  return parts;
}

/** The blocks that `scanBlocks` finds. A long text is scanned only where it has been edited. */
export function blocksIn(source: Source, range: Range, chunkLength = defaultChunkLength): readonly LeafBlock[] {
  const parts = finish(scanInParts(source, range, chunkLength));
  return parts ? [...parts.values()].flatMap((part) => part.blocks()) : scanBlocks(source, range).blocks;
}

function blocksOf(chunks: readonly Chunk<ScannedChunk>[]): LeafBlock[] {
  const blocks: LeafBlock[] = [];
  for (const { start: offset, parsed } of chunks) {
    for (const [index, { type, isNested, start, end }] of parsed.blocks.entries()) {
      const tableAbove = index === 0 && parsed.columnsAbove > 0 ? blocks.pop() : undefined;
      blocks.push({ type, isNested, start: tableAbove?.start ?? offset + start, end: offset + end });
    }
  }
  return blocks;
}

/** What a line seems to start, judged by itself and the line above it. */
function cutAt(source: Source, offset: number): 'block' | 'row' | undefined {
  const line = source.slice(source.lineAt(offset));
  if (isAtxLine(line) && line.startsWith('#')) return 'block';
  if (!plainLine.test(line)) return undefined;
  const above = source.lineAt(source.lineStart(offset - 1));
  if (source.isBlank(above)) return 'block';
  return source.slice(above).includes('|') ? 'row' : undefined;
}

/** Returns undefined if the text passes a limit, which only a scan of all of it can judge. */
function readChunk(source: Source, start: number, cut: number, columnsAbove: number): Chunk<ScannedChunk> | undefined {
  const head = columnsAbove > 0 ? `${'|x'.repeat(columnsAbove)}|\n${'|-'.repeat(columnsAbove)}|\n` : '';
  for (let from = cut; ; ) {
    let end = source.lineAt(from - 1).next;
    while (end < source.text.length && !cutAt(source, end)) end = source.lineAt(end).next;
    const below = end < source.text.length ? cutAt(source, end) : undefined;
    const own = head + source.text.slice(start, end);
    const alone = source.withText(own + (below ? { block: '# x\n', row: '|x|\n' }[below] : ''));
    const { blocks, problems, quoteTries } = scanBlocks(alone, alone.whole);
    if (problems.length > 0) return undefined;

    const last = blocks.at(-1);
    const isMeant =
      below === 'block' ? last?.start === own.length : last?.type === 'table' && last.end === alone.text.length;
    if (below && (!isMeant || last?.isNested)) {
      from = Math.min(start + 2 * (end - start), source.text.length);
      continue;
    }
    const kept = blocks
      .filter((block) => block.start < own.length)
      .map((it) => ({ ...it, end: Math.min(it.end, own.length) }));
    const tables = kept.filter(({ type }) => type === 'table');
    const parsed = {
      blocks: kept.map((it) => ({ ...it, start: Math.max(it.start - head.length, 0), end: it.end - head.length })),
      columnsAbove,
      columnsBelow: below === 'row' ? cellCount(alone, (last as LeafBlock).start) : 0,
      missingCells: tables.reduce((all, table) => all + cellsMissingIn(alone, table), 0),
      quoteTries,
    };
    return { start, end, parsed };
  }
}

const cellCount = (source: Source, lineStart: number): number =>
  splitPipeRow(source, source.lineAt(lineStart)).cells.length;

/** The row at which a table is given up is no part of it, so a table that is wide enough for that counts as past it. */
function cellsMissingIn(source: Source, table: Range): number {
  const columns = cellCount(source, table.start);
  let missing = columns > mostMissingCells ? columns : 0;
  for (const { start } of source.lines(table)) missing += Math.max(columns - cellCount(source, start), 0);
  return missing;
}
