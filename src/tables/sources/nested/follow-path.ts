// Follows a path such as `sets/*/cases` through a page, to the lists and mappings that hold the rows of a table.

import { hasCode, type Problem } from '../../../errors.js';
import { type Data, getKey, isRecord } from '../../../formats/core/data.js';
import type { Item } from '../../../items/index.js';
import { childResource } from '../../../resource/resource.js';
import { nameOf, printSegment, type Segment } from '../../../resource/segment.js';
import { keysOf } from '../../values/key-order.js';

/** A value that the path has reached. */
export interface Stop {
  /** Undefined for a value that is written elsewhere, as one behind a YAML alias is. */
  readonly item: Item | undefined;
  readonly data: Data;
  /** Its key or its position. */
  readonly name: string;
  readonly parent: Stop | undefined;
}

/** An element of a list. Its item is looked up only on demand, since most rows need nothing but their data. */
class ElementStop implements Stop {
  #item: Item | undefined;

  constructor(
    readonly data: Data,
    private readonly index: number,
    readonly parent: Stop,
  ) {}

  get item(): Item | undefined {
    this.#item ??= this.parent.item?.child(this.index);
    return this.#item;
  }

  get name(): string {
    return String(this.index);
  }
}

/** Where a path leads in one page. */
export interface PathEnds {
  /** An end that is not `isWritten` is a last key that its record lacks. */
  readonly ends: (Stop & { readonly isWritten: boolean })[];
  /** Whether the path broke off somewhere, as opposed to running into an empty list. */
  hasDeadEnd: boolean;
  readonly problems: Problem[];
}

export const isWildcard = (segment: Segment | undefined): boolean =>
  segment?.type === 'name' && segment.name === '*' && segment.kind === undefined;

export const resourceAt = ({ item, parent, name }: Stop): string =>
  item?.resource ?? childResource(resourceAt(parent as Stop), name);

export function followPath(start: Stop, path: readonly Segment[]): PathEnds {
  const result: PathEnds = { ends: [], hasDeadEnd: false, problems: [] };
  const visit = (stop: Stop, depth: number): void => {
    if (stop.item?.kind === 'block') {
      for (const problem of stop.item.problems) result.problems.push(problem);
      if (stop.item.body.broken) return;
    }
    const segment = path[depth];
    if (!segment) {
      result.ends.push({ ...tableAt(stop), isWritten: true });
    } else if (isWildcard(segment)) {
      const collection = tableAt(stop);
      if (!Array.isArray(collection.data) && !isRecord(collection.data)) result.hasDeadEnd = true;
      for (const member of membersOf(collection)) visit(member, depth + 1);
    } else {
      const next = step(stop, segment, result.problems);
      if (next) {
        visit(next, depth + 1);
        return;
      }
      result.hasDeadEnd = true;
      if (depth === path.length - 1 && isRecord(stop.data) && stop.item?.definition.hasTypedValues) {
        result.ends.push({ item: undefined, data: null, name: nameOf(segment), parent: stop, isWritten: false });
      }
    }
  };
  visit(start, 0);
  return result;
}

/** The elements of a list, or the values of a record, in source order. */
export function membersOf(parent: Stop): Stop[] {
  const { item, data } = parent;
  if (Array.isArray(data)) return data.map((element, index) => new ElementStop(element, index, parent));
  if (!isRecord(data)) return [];
  // Where a key is repeated, the last one counts.
  const items = new Map(item?.children().map((child) => [child.name, child]));
  const names = new Set([...items.keys(), ...keysOf(data)]);
  return [...names].flatMap((name) => {
    const value = getKey(data, name);
    return value === undefined ? [] : { item: items.get(name), data: value, name, parent };
  });
}

/** A section or a Table block stands for the first table in it. */
function tableAt(stop: Stop): Stop {
  if (!stop.item || stop.item.definition.hasTypedValues || Array.isArray(stop.data)) return stop;
  const [table] = stop.item.tables();
  return table ? { ...stop, item: table, data: table.body.data() } : stop;
}

/** Typed data is built once for the page, and each step takes its part of that. */
function step(parent: Stop, segment: Segment, problems: Problem[]): Stop | undefined {
  const { data } = parent;
  const isTyped = !parent.item || parent.item.definition.hasTypedValues;
  if (isTyped && !(segment.type === 'key' && Array.isArray(data))) {
    const name = nameOf(segment);
    let value = isRecord(data) ? getKey(data, name) : undefined;
    if (Array.isArray(data) && segment.type === 'position') value = data[segment.index];
    return value === undefined ? undefined : { item: find(parent.item, segment, problems), data: value, name, parent };
  }
  const item = find(parent.item, segment, problems);
  if (!item) return undefined;
  const shared = item.kind === 'field' && isRecord(data) ? getKey(data, item.name) : undefined;
  return { item, data: shared ?? item.body.data(), name: item.name, parent };
}

/** Where a block has the name of its section, the block is meant. */
function find(parent: Item | undefined, segment: Segment, problems: Problem[]): Item | undefined {
  try {
    return parent?.find(printSegment(segment));
  } catch (error) {
    if (hasCode(error, 'not_found')) return undefined;
    if (!hasCode(error, 'ambiguous', 'invalid')) throw error;
    const hasBlock = error.facts.candidates?.some((candidate) => /[#/]block:[^/]+$/.test(candidate));
    if (hasBlock && !segment.kind) return find(parent, { ...segment, kind: 'block' }, problems);
    problems.push({ resource: parent?.resource, ...error.toProblem() });
    return undefined;
  }
}
