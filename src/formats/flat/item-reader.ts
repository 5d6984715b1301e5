import { type Chunk, ChunkCache } from '../core/chunks/chunk-cache.js';
import { finish, type Steps } from '../core/chunks/steps.js';
import type { Node } from '../core/node.js';
import type { Source } from '../core/source.js';
import type { Range } from '../core/splice.js';
import { ChunkSummary } from './chunk-summary.js';
import { topLevelOf } from './item-index.js';
import { nestItems } from './section-node.js';

/*
 * Wiki markup, Markdown and the formats of settings are read line by line, as a flat series of items in which a heading
 * is one more item. A short text is read whole. A long one is read in chunks, of which only a summary is kept: that is
 * enough to find an item and to see which ones an edit has left alone. A chunk is read again when one of its items is
 * asked for.
 */

/** Plain data about a place in the text, such as a problem. */
export interface Note {
  readonly offset: number;
}

/** What a format finds in some consecutive lines. */
export interface FoundItems<Item, Noted> {
  readonly items: readonly Item[];
  readonly notes: readonly Noted[];
  readonly end: number;
}

export interface ItemGrammar<Item, Noted> {
  /**
   * Reads from `start` to the end of the range, or until `stopsAt` accepts an offset. It offers only offsets at which
   * it could start afresh. It returns undefined if the text is not in its format.
   */
  read(start: number, stopsAt: (offset: number) => boolean): FoundItems<Item, Noted> | undefined;
  /** Set if it also depends on the text after such an offset whether a chunk can end there. */
  canEndAt?(offset: number): boolean;
}

export interface ItemTree<Item, Noted> {
  /** The items that are in no section. */
  readonly children: readonly Item[];
  notes(): readonly Noted[];
}

type ItemChunk<Noted> = Chunk<{ readonly summary: ChunkSummary; readonly notes: readonly Noted[] }>;

/** An edit reads a few chunks, and passes over all the others. At about this length, the two cost the same. */
export const defaultChunkLength = 4096;

/** Only a range that ends with its text is read in chunks, so that no chunk can be cut short by the end of a range. */
export const suitsChunks = (source: Source, { start, end }: Range, chunkLength: number): boolean =>
  end === source.text.length && end - start > 8 * chunkLength;

/** Reads the texts of one grammar. A format whose dialects differ in their items has a reader for each. */
export class ItemReader<Item extends Node, Noted extends Note> {
  readonly #cache = new ChunkCache<ItemChunk<Noted>['parsed']>();

  /** @param leading items that stand above the range, and are to be the first children */
  read(
    source: Source,
    range: Range,
    grammar: ItemGrammar<Item, Noted>,
    chunkLength = defaultChunkLength,
    leading: readonly Item[] = [],
  ): ItemTree<Item, Noted> | undefined {
    if (!suitsChunks(source, range, chunkLength)) {
      const whole = grammar.read(range.start, () => false);
      return whole && { children: nestItems([...leading, ...whole.items], range.end), notes: () => whole.notes };
    }
    const chunks = finish(this.#readChunks(source, range, grammar, chunkLength));
    if (!chunks) return undefined;
    const pieces = chunks.map(({ start, end, parsed }) => ({
      summary: parsed.summary,
      read: () => (grammar.read(start, (offset) => offset >= end) as FoundItems<Item, Noted>).items,
    }));
    return {
      children: topLevelOf(
        [{ summary: new ChunkSummary(leading), read: () => leading }, ...pieces],
        range.end,
      ) as readonly Item[],
      notes: () => chunks.flatMap(({ start, parsed }) => moved(parsed.notes, start)),
    };
  }

  /** Does the long part of `read` in steps, and returns whether the text is long and in the format. */
  *readAhead(source: Source, range: Range, grammar: ItemGrammar<Item, Noted>): Steps<boolean> {
    if (!suitsChunks(source, range, defaultChunkLength)) return false;
    return (yield* this.#readChunks(source, range, grammar, defaultChunkLength)) !== undefined;
  }

  #readChunks(
    source: Source,
    range: Range,
    grammar: ItemGrammar<Item, Noted>,
    chunkLength: number,
  ): Steps<ItemChunk<Noted>[] | undefined> {
    const canEndAt = (offset: number): boolean => offset === range.end || grammar.canEndAt?.(offset) !== false;
    const readChunk = (start: number, limit: number): ItemChunk<Noted> | undefined => {
      const cut = cutBefore(limit, start, chunkLength);
      const found = grammar.read(start, (offset) => offset >= cut && canEndAt(offset));
      if (!found) return undefined;
      // The clone holds no slice of the page's text.
      const notes = structuredClone(moved(found.notes, -start));
      return { start, end: found.end, parsed: { summary: new ChunkSummary(found.items), notes } };
    };
    return this.#cache.read(source, range, readChunk, ({ end }) => canEndAt(end));
  }
}

/** Where a chunk should end. A short rest joins it, or the chunks around a much edited place would get ever shorter. */
export const cutBefore = (limit: number, start: number, chunkLength: number): number =>
  limit - start < 1.5 * chunkLength ? limit : start + chunkLength;

const moved = <Noted extends Note>(notes: readonly Noted[], by: number): Noted[] =>
  notes.map((note) => ({ ...note, offset: note.offset + by }));
