import { bisect } from '../../bisect.js';
import type { Format } from '../../formats/registry.js';
import { printSegment, type Segment } from '../../resource/segment.js';
import { pathOf } from '../address/canonical-address.js';
import { type Found, lookUp } from '../address/resolve.js';
import type { NodePath } from '../model/node-path.js';
import type { PageSnapshot } from '../model/page-snapshot.js';

/** A page, or a step of a path in it. Addresses share their common steps, so a row is renumbered in all at once. */
interface AddressStep {
  readonly page: string;
  readonly parent: AddressStep | undefined;
  /** Undefined for a page, and for a row that has been removed. */
  segment: Segment | undefined;
  /** Rows that are named by position are found by that number, and other steps by their text. */
  next: Map<number | string, AddressStep>;
}

interface Result {
  readonly address: AddressStep;
  readonly as: Format | undefined;
  /** The depth of the outermost row that the edit reached by position. */
  readonly pinnedDepth: number | undefined;
}

const keyOf = (segment: Segment): number | string =>
  segment.type === 'position' ? segment.index : printSegment(segment);

/**
 * The items that the edits of a write leave. Only their addresses are kept, since an item would keep alive the text
 * that its page had at that point. Names and keys are looked up again at the end. A position would then name another
 * row, so it is corrected as later edits remove, add and move rows.
 */
export class EditResults {
  /** One entry an edit, which is undefined if the edit leaves no item. */
  readonly #results: (Result | undefined)[] = [];
  readonly #pages = new Map<string, AddressStep>();

  /** @param latest gives a page as the write has left it so far */
  constructor(private readonly latest: (page: string) => PageSnapshot | undefined) {}

  get length(): number {
    return this.#results.length;
  }

  push(item: NodePath | undefined, as?: Format, pinned?: NodePath): void {
    const pinnedDepth = pinned && pinned.chain().length - 1;
    this.#results.push(item && { address: this.#addressOf(item), as, pinnedDepth });
  }

  /** Forgets all but the first results. */
  truncate(length: number): void {
    this.#results.length = length;
  }

  /** The item of one edit, as the write has left it so far. */
  at(index: number): Found | undefined {
    const result = this.#results.at(index);
    if (!result) return undefined;
    const path: Segment[] = [];
    for (let step = result.address; step.parent; step = step.parent) {
      if (!step.segment) return undefined;
      path.unshift(step.segment);
    }
    const snapshot = this.latest(result.address.page);
    const item = snapshot && lookUp(snapshot.root, path, result.as)?.nodePath;
    if (!item) return undefined;
    return { nodePath: item, pinned: result.pinnedDepth === undefined ? undefined : item.chain()[result.pinnedDepth] };
  }

  /** @param items as they stood in one snapshot, before any of them was removed */
  noteRemoved(items: readonly NodePath[]): void {
    if (this.length === 0) return;
    const removedByList = new Map<AddressStep, number[]>();
    for (const { parent, index } of items) {
      if (parent?.body.shape !== 'list') continue;
      const list = this.#addressOf(parent);
      if (!removedByList.get(list)?.push(index)) removedByList.set(list, [index]);
    }
    for (const [list, removed] of removedByList) {
      removed.sort((a, b) => a - b);
      renumber(list, (index) => {
        const removedAbove = bisect(removed.length, (at) => (removed[at] as number) < index);
        return removed[removedAbove] === index ? undefined : index - removedAbove;
      });
    }
  }

  /** Notes that `count` items were put in, of which this one is the first. */
  noteAdded({ parent, index: first }: NodePath, count: number): void {
    if (this.length === 0 || parent?.body.shape !== 'list') return;
    renumber(this.#addressOf(parent), (index) => (index < first ? index : index + count));
  }

  /** A row that leaves its list counts as removed. */
  noteMoved(item: NodePath, moved: NodePath): void {
    const list = item.parent && this.#addressOf(item.parent);
    const row = list?.next.get(item.index);
    this.noteRemoved([item]);
    this.noteAdded(moved, 1);
    if (!row || !moved.parent || list !== this.#addressOf(moved.parent)) return;
    row.segment = { type: 'position', index: moved.index };
    list.next.set(moved.index, row);
  }

  #addressOf(item: NodePath): AddressStep {
    const { page } = item.snapshot;
    let step: AddressStep = this.#pages.get(page) ?? { page, parent: undefined, segment: undefined, next: new Map() };
    this.#pages.set(page, step);
    for (const segment of pathOf(item)) {
      const key = keyOf(segment);
      const next: AddressStep = step.next.get(key) ?? { page, parent: step, segment, next: new Map() };
      step.next.set(key, next);
      step = next;
    }
    return step;
  }
}

/** @param newIndexOf answers undefined for a row that is removed */
function renumber(list: AddressStep, newIndexOf: (index: number) => number | undefined): void {
  const steps = list.next;
  list.next = new Map();
  for (const [key, step] of steps) {
    const newKey = typeof key === 'number' ? newIndexOf(key) : key;
    if (newKey !== key) step.segment = typeof newKey === 'number' ? { type: 'position', index: newKey } : undefined;
    if (newKey !== undefined) list.next.set(newKey, step);
  }
}
