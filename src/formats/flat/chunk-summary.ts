import type { ItemSort } from '../core/member-index.js';
import { foldName } from '../core/names.js';
import type { Node } from '../core/node.js';
import { isHeaded } from './section-node.js';

export const sortOf = ({ kind, fence }: Node): ItemSort => (kind === 'block' && !fence ? 'table' : (kind as ItemSort));

/** The level of an item that is no section. */
export const belowAllLevels = 255;

/** The children that one parent has in one chunk. */
export interface ChunkChildren {
  readonly indexes: readonly number[];
  /** The level of the parent's latest child, which may stand in an earlier chunk. */
  readonly childLevel: number;
  /** The index of the heading that ends the parent, if that is in this chunk. */
  readonly end: number | undefined;
}

/** What is known of the items of a chunk without their nodes. It holds no slice of the text. */
export class ChunkSummary {
  readonly length: number;
  readonly hasOddNames: boolean = false;
  /** Set if a field holds other items, as a section of INI does. Names do not reach through a field. */
  readonly hasHeadedFields: boolean;
  /** The indexes of the items that have each folded name. */
  readonly byName = new Map<string, number[]>();
  readonly #sorts: readonly ItemSort[];
  readonly #levels: readonly number[];
  readonly #bySorts = new Map<string, readonly number[]>();
  readonly #children = new Map<number, ChunkChildren>();

  constructor(items: readonly Node[]) {
    this.length = items.length;
    this.#sorts = items.map(sortOf);
    this.#levels = items.map((item) => (isHeaded(item) ? item.rank : belowAllLevels));
    this.hasHeadedFields = items.some((item) => item.kind === 'field' && isHeaded(item));
    for (const [index, name] of structuredClone(items.map((item) => foldName(item.name))).entries()) {
      const namesakes = this.byName.get(name);
      if (namesakes) namesakes.push(index);
      else this.byName.set(name, [index]);
      this.hasOddNames ||= name === '' ? items[index]?.kind !== 'block' : name.startsWith('__') || name.includes('___');
    }
  }

  indexesNamed(foldedName: string, kind: ItemSort): readonly number[] {
    // A table has no name, so the sort of a named item is its kind.
    return this.byName.get(foldedName)?.filter((index) => this.#sorts[index] === kind) ?? [];
  }

  indexesOf(sorts: readonly ItemSort[]): readonly number[] {
    const key = sorts.join();
    const indexes = this.#bySorts.get(key) ?? this.#sorts.flatMap((sort, index) => (sorts.includes(sort) ? index : []));
    this.#bySorts.set(key, indexes);
    return indexes;
  }

  /**
   * The same object is returned for the same arguments.
   * @param parentLevel 0 for the whole text
   * @param earlierLevel the level of the parent's last child before `from`
   */
  childrenFrom(from: number, parentLevel: number, earlierLevel: number): ChunkChildren {
    const key = (from * 256 + parentLevel) * 256 + earlierLevel;
    let children = this.#children.get(key);
    if (!children) {
      const indexes: number[] = [];
      let childLevel = earlierLevel;
      let index = from;
      for (; index < this.length; index += 1) {
        const level = this.#levels[index] as number;
        if (level <= parentLevel) break;
        if (level > childLevel) continue;
        indexes.push(index);
        childLevel = level;
      }
      children = { indexes, childLevel, end: index < this.length ? index : undefined };
      this.#children.set(key, children);
    }
    return children;
  }
}
