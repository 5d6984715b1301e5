import { bisect } from '../../bisect.js';
import { arrayProxy } from '../../sequence.js';
import type { ItemSort, MemberIndex, Positions } from '../core/member-index.js';
import type { ChildGroup, Node } from '../core/node.js';
import { belowAllLevels, type ChunkChildren, type ChunkSummary } from './chunk-summary.js';
import { JoinedPositions } from './joined-positions.js';
import { type HeadedNode, isHeaded, type SectionContents } from './section-node.js';

export interface SummarisedChunk {
  readonly summary: ChunkSummary;
  read(): readonly Node[];
}

interface PlacedChunk extends SummarisedChunk {
  /** Its place among the chunks. */
  readonly number: number;
  /** The position of its first item. */
  readonly first: number;
  items: readonly Node[] | undefined;
}

/** Noting the chunks of every name costs about as much as this many searches, and an edit makes only a few. */
const searchesBeforeIndex = 500;

/** The items of a long text that are in no section. Each is made when it is asked for. */
export function topLevelOf(chunks: readonly SummarisedChunk[], textEnd: number): readonly Node[] {
  return new ItemSpan(new ItemIndex(chunks, textEnd), 0, 0, 0).children;
}

/** All the items of a long text, at every depth. */
class ItemIndex {
  readonly chunks: PlacedChunk[] = [];
  readonly hasOddNames: boolean;
  readonly hasHeadedFields: boolean;
  #searches = 0;
  #chunksByName: Map<string, PlacedChunk[]> | undefined;

  constructor(
    chunks: readonly SummarisedChunk[],
    readonly textEnd: number,
  ) {
    let first = 0;
    for (const { summary, read } of chunks) {
      this.chunks.push({ summary, read, number: this.chunks.length, first, items: undefined });
      first += summary.length;
    }
    this.hasOddNames = chunks.some(({ summary }) => summary.hasOddNames);
    this.hasHeadedFields = chunks.some(({ summary }) => summary.hasHeadedFields);
  }

  nodeAt(position: number): Node {
    const { chunks } = this;
    const chunk = chunks[
      bisect(chunks.length, (at) => (chunks[at] as PlacedChunk).first <= position) - 1
    ] as PlacedChunk;
    if (!chunk.items) {
      chunk.items = chunk.read();
      for (const [index, item] of chunk.items.entries()) {
        if (isHeaded(item)) item.contents = new ItemSpan(this, chunk.number, index + 1, item.rank);
      }
    }
    return chunk.items[position - chunk.first] as Node;
  }

  chunksWithName(foldedName: string): readonly PlacedChunk[] {
    this.#searches += 1;
    if (this.#searches < searchesBeforeIndex)
      return this.chunks.filter(({ summary }) => summary.byName.has(foldedName));
    if (!this.#chunksByName) {
      this.#chunksByName = new Map();
      for (const chunk of this.chunks) {
        for (const name of chunk.summary.byName.keys()) {
          const known = this.#chunksByName.get(name);
          if (known) known.push(chunk);
          else this.#chunksByName.set(name, [chunk]);
        }
      }
    }
    return this.#chunksByName.get(foldedName) ?? [];
  }
}

/** What a span has in one of the chunks that it reaches into. */
interface Share {
  readonly chunk: PlacedChunk;
  readonly children: ChunkChildren;
}

/** The items under one heading of a long text, or all its items. */
class ItemSpan implements SectionContents, MemberIndex {
  #knownShares: Share[] | undefined;
  #childPositions: Positions | undefined;
  #children: readonly Node[] | undefined;
  #bySorts: Map<string, Positions> | undefined;

  /**
   * @param firstIndex where it starts in its first chunk
   * @param level that of its heading, or 0 for the whole text
   */
  constructor(
    private readonly index: ItemIndex,
    private readonly firstChunk: number,
    private readonly firstIndex: number,
    private readonly level: number,
  ) {}

  get hasOddNames(): boolean {
    return this.index.hasOddNames;
  }

  get childPositions(): Positions {
    this.#childPositions ??= new JoinedPositions(
      this.#shares.map(({ chunk, children }) => ({ first: chunk.first, indexes: children.indexes })),
    );
    return this.#childPositions;
  }

  get limit(): number {
    const { chunk, children } = this.#shares.at(-1) as Share;
    if (children.end === undefined) return this.index.textEnd;
    return (this.nodeAt(chunk.first + children.end) as HeadedNode).headingStart;
  }

  get children(): readonly Node[] {
    this.#children ??= this.#makeChildren();
    return this.#children;
  }

  positionsNamed(foldedName: string, kind: ItemSort): Positions {
    const chunks = this.level === 0 ? this.index.chunksWithName(foldedName) : this.#shares.map(({ chunk }) => chunk);
    return this.#positionsIn(chunks, ({ summary, number }) => {
      const indexes = summary.indexesNamed(foldedName, kind);
      const { children } = this.#shares[number - this.firstChunk] as Share;
      return this.index.hasHeadedFields ? indexes.filter((index) => children.indexes.includes(index)) : indexes;
    });
  }

  positionsOf(...sorts: readonly ItemSort[]): Positions {
    this.#bySorts ??= new Map();
    let positions = this.#bySorts.get(sorts.join());
    if (!positions) {
      const chunks = this.#shares.map(({ chunk }) => chunk);
      positions = this.#positionsIn(chunks, ({ summary }) => summary.indexesOf(sorts));
      this.#bySorts.set(sorts.join(), positions);
    }
    return positions;
  }

  nodeAt(position: number): Node {
    return this.index.nodeAt(position);
  }

  ofChild(child: number): MemberIndex {
    return (this.nodeAt(this.childPositions.at(child) as number) as HeadedNode).contents as ItemSpan;
  }

  get #shares(): readonly Share[] {
    if (!this.#knownShares) {
      this.#knownShares = [];
      let children: ChunkChildren | undefined;
      for (
        let number = this.firstChunk;
        number < this.index.chunks.length && children?.end === undefined;
        number += 1
      ) {
        const chunk = this.index.chunks[number] as PlacedChunk;
        const from = children ? 0 : this.firstIndex;
        children = chunk.summary.childrenFrom(from, this.level, children?.childLevel ?? belowAllLevels);
        this.#knownShares.push({ chunk, children });
      }
    }
    return this.#knownShares;
  }

  /** The positions that `select` picks in some of its chunks, less those before its start and after its end. */
  #positionsIn(chunks: readonly PlacedChunk[], select: (chunk: PlacedChunk) => readonly number[]): Positions {
    const last = this.#shares.at(-1) as Share;
    return new JoinedPositions(
      chunks.map((chunk) => {
        const from = chunk.number === this.firstChunk ? this.firstIndex : 0;
        const end = chunk === last.chunk ? (last.children.end ?? Infinity) : Infinity;
        const indexes = select(chunk);
        const isWhole = from === 0 && end === Infinity;
        return { first: chunk.first, indexes: isWhole ? indexes : indexes.filter((at) => at >= from && at < end) };
      }),
    );
  }

  #makeChildren(): readonly Node[] {
    const positions = this.childPositions;
    if (this.#shares.length <= 2) return Array.from(positions, (position) => this.nodeAt(position));
    const at = (child: number): Node => this.nodeAt(positions.at(child) as number);
    return arrayProxy(positions.length, at, { memberIndex: this, groups: this.#groups() });
  }

  /**
   * Groups the children by the chunks in which they start. A section goes on up to the heading that ends it, so the
   * origin of its group stands for all the chunks up to that heading.
   */
  #groups(): ChildGroup[] {
    const groups: { length: number; origin: object }[] = [];
    let openSection: { origin: object } | undefined;
    for (const { chunk, children } of this.#shares) {
      if (openSection) openSection.origin = pairOf(openSection.origin, chunk.summary);
      if (children.indexes.length === 0) continue;
      const group = { length: children.indexes.length, origin: children };
      groups.push(group);
      if (children.childLevel !== belowAllLevels) openSection = group;
    }
    return groups;
  }
}

const pairs = new WeakMap<object, WeakMap<object, object>>();

/** An object that is the same whenever it is asked for with the same two. */
function pairOf(first: object, second: object): object {
  let bySecond = pairs.get(first);
  if (!bySecond) {
    bySecond = new WeakMap();
    pairs.set(first, bySecond);
  }
  const pair = bySecond.get(second) ?? {};
  bySecond.set(second, pair);
  return pair;
}
