import type { Node } from '../core/node.js';
import { type Run, RunCache } from '../core/runs/run-cache.js';
import { finish, type Steps } from '../core/runs/steps.js';
import type { Source } from '../core/source.js';
import type { Range } from '../core/splice.js';
import { topLevelOf } from './item-index.js';
import { RunSummary } from './run-summary.js';
import { nestItems } from './section-node.js';

/*
 * Wiki markup, Markdown and the formats of settings are read line by line, as a flat series of items in which a heading
 * is one more item. A short text is read whole. A long one is read in runs, of which only a summary is kept: that is
 * enough to find an item and to see which ones an edit has left alone. A run is read again when one of its items is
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
  /** Set if it also depends on the text after such an offset whether a run can end there. */
  canEndAt?(offset: number): boolean;
}

export interface ItemTree<Item, Noted> {
  /** The items that are in no section. */
  readonly children: readonly Item[];
  notes(): readonly Noted[];
}

type ItemRun<Noted> = Run<{ readonly summary: RunSummary; readonly notes: readonly Noted[] }>;

/** An edit reads a few runs, and passes over all the others. At about this length, the two cost the same. */
export const defaultRunLength = 4096;

/** Only a range that ends with its text is read in runs, so that no run can be cut short by the end of a range. */
export const suitsRuns = (source: Source, { start, end }: Range, runLength: number): boolean =>
  end === source.text.length && end - start > 8 * runLength;

/** Reads the texts of one grammar. A format whose dialects differ in their items has a reader for each. */
export class ItemReader<Item extends Node, Noted extends Note> {
  readonly #cache = new RunCache<ItemRun<Noted>['parsed']>();

  /** @param leading items that stand above the range, and are to be the first children */
  read(
    source: Source,
    range: Range,
    grammar: ItemGrammar<Item, Noted>,
    runLength = defaultRunLength,
    leading: readonly Item[] = [],
  ): ItemTree<Item, Noted> | undefined {
    if (!suitsRuns(source, range, runLength)) {
      const whole = grammar.read(range.start, () => false);
      return whole && { children: nestItems([...leading, ...whole.items], range.end), notes: () => whole.notes };
    }
    const runs = finish(this.#readRuns(source, range, grammar, runLength));
    if (!runs) return undefined;
    const pieces = runs.map(({ start, end, parsed }) => ({
      summary: parsed.summary,
      read: () => (grammar.read(start, (offset) => offset >= end) as FoundItems<Item, Noted>).items,
    }));
    return {
      children: topLevelOf(
        [{ summary: new RunSummary(leading), read: () => leading }, ...pieces],
        range.end,
      ) as readonly Item[],
      notes: () => runs.flatMap(({ start, parsed }) => moved(parsed.notes, start)),
    };
  }

  /** Does the long part of `read` in steps, and returns whether the text is long and in the format. */
  *readAhead(source: Source, range: Range, grammar: ItemGrammar<Item, Noted>): Steps<boolean> {
    if (!suitsRuns(source, range, defaultRunLength)) return false;
    return (yield* this.#readRuns(source, range, grammar, defaultRunLength)) !== undefined;
  }

  #readRuns(
    source: Source,
    range: Range,
    grammar: ItemGrammar<Item, Noted>,
    runLength: number,
  ): Steps<ItemRun<Noted>[] | undefined> {
    const canEndAt = (offset: number): boolean => offset === range.end || grammar.canEndAt?.(offset) !== false;
    const readRun = (start: number, limit: number): ItemRun<Noted> | undefined => {
      const cut = cutBefore(limit, start, runLength);
      const found = grammar.read(start, (offset) => offset >= cut && canEndAt(offset));
      if (!found) return undefined;
      // The clone holds no slice of the page's text.
      const notes = structuredClone(moved(found.notes, -start));
      return { start, end: found.end, parsed: { summary: new RunSummary(found.items), notes } };
    };
    return this.#cache.read(source, range, readRun, ({ end }) => canEndAt(end));
  }
}

/** Where a run should end. A short rest joins it, or the runs around a much edited place would get ever shorter. */
export const cutBefore = (limit: number, start: number, runLength: number): number =>
  limit - start < 1.5 * runLength ? limit : start + runLength;

const moved = <Noted extends Note>(notes: readonly Noted[], by: number): Noted[] =>
  notes.map((note) => ({ ...note, offset: note.offset + by }));
