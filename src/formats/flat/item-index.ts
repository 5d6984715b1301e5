import { bisect } from '../../bisect.js';
import type { ItemSort, MemberIndex, Positions } from '../core/member-index.js';
import type { ChildGroup, Node } from '../core/node.js';
import { joinPieces } from '../structured/joined-list.js';
import { JoinedPositions } from './joined-positions.js';
import { belowAllLevels, type RunChildren, type RunSummary } from './run-summary.js';
import { type HeadedNode, isHeaded, type SectionContents } from './section-node.js';

export interface SummarisedRun {
  readonly summary: RunSummary;
  read(): readonly Node[];
}

interface PlacedRun extends SummarisedRun {
  /** Its place among the runs. */
  readonly number: number;
  /** The position of its first item. */
  readonly first: number;
  items: readonly Node[] | undefined;
}

/** Noting the runs of every name costs about as much as this many searches, and an edit makes only a few. */
const searchesBeforeIndex = 500;

/** The items of a long text that are in no section. Each is made when it is asked for. */
export function topLevelOf(runs: readonly SummarisedRun[], textEnd: number): readonly Node[] {
  return new ItemSpan(new ItemIndex(runs, textEnd), 0, 0, 0).children;
}

/** All the items of a long text, at every depth. */
class ItemIndex {
  readonly runs: PlacedRun[] = [];
  readonly hasOddNames: boolean;
  readonly hasHeadedFields: boolean;
  #searches = 0;
  #runsByName: Map<string, PlacedRun[]> | undefined;

  constructor(
    runs: readonly SummarisedRun[],
    readonly textEnd: number,
  ) {
    let first = 0;
    for (const { summary, read } of runs) {
      this.runs.push({ summary, read, number: this.runs.length, first, items: undefined });
      first += summary.length;
    }
    this.hasOddNames = runs.some(({ summary }) => summary.hasOddNames);
    this.hasHeadedFields = runs.some(({ summary }) => summary.hasHeadedFields);
  }

  nodeAt(position: number): Node {
    const { runs } = this;
    const run = runs[bisect(runs.length, (at) => (runs[at] as PlacedRun).first <= position) - 1] as PlacedRun;
    if (!run.items) {
      run.items = run.read();
      for (const [index, item] of run.items.entries()) {
        if (isHeaded(item)) item.contents = new ItemSpan(this, run.number, index + 1, item.rank);
      }
    }
    return run.items[position - run.first] as Node;
  }

  runsWithName(foldedName: string): readonly PlacedRun[] {
    this.#searches += 1;
    if (this.#searches < searchesBeforeIndex) return this.runs.filter(({ summary }) => summary.byName.has(foldedName));
    if (!this.#runsByName) {
      this.#runsByName = new Map();
      for (const run of this.runs) {
        for (const name of run.summary.byName.keys()) {
          const known = this.#runsByName.get(name);
          if (known) known.push(run);
          else this.#runsByName.set(name, [run]);
        }
      }
    }
    return this.#runsByName.get(foldedName) ?? [];
  }
}

/** What a span has in one of the runs that it reaches into. */
interface Share {
  readonly run: PlacedRun;
  readonly children: RunChildren;
}

/** The items under one heading of a long text, or all its items. */
class ItemSpan implements SectionContents, MemberIndex {
  #knownShares: Share[] | undefined;
  #childPositions: Positions | undefined;
  #children: readonly Node[] | undefined;
  #bySorts: Map<string, Positions> | undefined;

  /**
   * @param firstIndex where it starts in its first run
   * @param level that of its heading, or 0 for the whole text
   */
  constructor(
    private readonly index: ItemIndex,
    private readonly firstRun: number,
    private readonly firstIndex: number,
    private readonly level: number,
  ) {}

  get hasOddNames(): boolean {
    return this.index.hasOddNames;
  }

  get childPositions(): Positions {
    this.#childPositions ??= new JoinedPositions(
      this.#shares.map(({ run, children }) => ({ first: run.first, indexes: children.indexes })),
    );
    return this.#childPositions;
  }

  get limit(): number {
    const { run, children } = this.#shares.at(-1) as Share;
    if (children.end === undefined) return this.index.textEnd;
    return (this.nodeAt(run.first + children.end) as HeadedNode).headingStart;
  }

  get children(): readonly Node[] {
    this.#children ??= this.#makeChildren();
    return this.#children;
  }

  positionsNamed(foldedName: string, kind: ItemSort): Positions {
    const runs = this.level === 0 ? this.index.runsWithName(foldedName) : this.#shares.map(({ run }) => run);
    return this.#positionsIn(runs, ({ summary, number }) => {
      const indexes = summary.indexesNamed(foldedName, kind);
      const { children } = this.#shares[number - this.firstRun] as Share;
      return this.index.hasHeadedFields ? indexes.filter((index) => children.indexes.includes(index)) : indexes;
    });
  }

  positionsOf(...sorts: readonly ItemSort[]): Positions {
    this.#bySorts ??= new Map();
    let positions = this.#bySorts.get(sorts.join());
    if (!positions) {
      const runs = this.#shares.map(({ run }) => run);
      positions = this.#positionsIn(runs, ({ summary }) => summary.indexesOf(sorts));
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
      let children: RunChildren | undefined;
      for (let number = this.firstRun; number < this.index.runs.length && children?.end === undefined; number += 1) {
        const run = this.index.runs[number] as PlacedRun;
        const from = children ? 0 : this.firstIndex;
        children = run.summary.childrenFrom(from, this.level, children?.childLevel ?? belowAllLevels);
        this.#knownShares.push({ run, children });
      }
    }
    return this.#knownShares;
  }

  /** The positions that `select` picks in some of its runs, less those before its start and after its end. */
  #positionsIn(runs: readonly PlacedRun[], select: (run: PlacedRun) => readonly number[]): Positions {
    const last = this.#shares.at(-1) as Share;
    return new JoinedPositions(
      runs.map((run) => {
        const from = run.number === this.firstRun ? this.firstIndex : 0;
        const end = run === last.run ? (last.children.end ?? Infinity) : Infinity;
        const indexes = select(run);
        const isWhole = from === 0 && end === Infinity;
        return { first: run.first, indexes: isWhole ? indexes : indexes.filter((at) => at >= from && at < end) };
      }),
    );
  }

  #makeChildren(): readonly Node[] {
    const positions = this.childPositions;
    if (this.#shares.length <= 2) return Array.from(positions, (position) => this.nodeAt(position));
    const at = (child: number): Node => this.nodeAt(positions.at(child) as number);
    const list = joinPieces([{ length: positions.length, origin: undefined, at }]);
    // Names reach through sections and are not exact, so they are looked up through the member index.
    return Object.assign(list, { indexesNamed: undefined, memberIndex: this, groups: this.#groups() });
  }

  /**
   * Groups the children by the runs in which they start. A section goes on up to the heading that ends it, so the origin
   * of its group stands for all the runs up to that heading.
   */
  #groups(): ChildGroup[] {
    const groups: { length: number; origin: object }[] = [];
    let openSection: { origin: object } | undefined;
    for (const { run, children } of this.#shares) {
      if (openSection) openSection.origin = pairOf(openSection.origin, run.summary);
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
