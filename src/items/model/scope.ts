import { foldName, repeatName, underscored } from '../../formats/core/names.js';
import type { Kind } from '../../formats/core/node.js';
import type { NodePath } from './node-path.js';

/** The names under an item. Those of a long record are looked up one by one, so that an edit need not list them all. */
export class Scope {
  #listed: ListedScope | undefined;

  constructor(private readonly owner: NodePath) {}

  /** In page order. */
  get members(): readonly NodePath[] {
    return this.#all.members;
  }

  /** The members that a name fits: at most one of each kind. */
  find(name: string): readonly NodePath[] {
    const indexes = this.#indexesNamed(name);
    if (indexes?.length === 1) return [this.owner.child(indexes[0] as number) as NodePath];
    const mayBeRepeat = /\d$/.test(name) && name.includes(repeatName('', 1).slice(0, -1));
    return indexes?.length === 0 && !mayBeRepeat ? [] : this.#all.find(name);
  }

  idOf(member: NodePath): string {
    const { name } = member.node;
    return this.#indexesNamed(name)?.length === 1 ? name : this.#all.idOf(member);
  }

  /** The members that are tables with a header, whether or not they have fences. */
  get tables(): readonly NodePath[] {
    return this.owner.body.children.indexesNamed ? [] : this.#all.tables;
  }

  #indexesNamed(name: string): readonly number[] | undefined {
    const { definition, body } = this.owner;
    return definition.hasTypedValues ? body.children.indexesNamed?.(name) : undefined;
  }

  get #all(): ListedScope {
    this.#listed ??= new ListedScope(this.owner);
    return this.#listed;
  }

  /** The id that a block has by its position, such as `__block2` or `__table1`. */
  blockIdOf(block: NodePath): string | undefined {
    return this.#all.blockIds.get(block);
  }
}

/**
 * The blocks, sections and fields under one item, and the ids that name them. A name reaches
 * through sections, so their contents are members too.
 */
class ListedScope {
  /** In page order. */
  readonly members: NodePath[] = [];
  readonly #byId = new Map<string, NodePath[]>();
  readonly #ids = new Map<NodePath, string>();
  /** The id that each block has by its position, such as `__block2` or `__table1`. */
  readonly blockIds = new Map<NodePath, string>();
  readonly #hasExactNames: boolean;
  #tables: NodePath[] | undefined;

  constructor(owner: NodePath) {
    this.#hasExactNames = owner.definition.hasTypedValues === true;
    if (owner.body.shape !== 'list') this.#collect(owner);
    this.#numberBlocks(owner);

    const namesakes = new Map<string, NodePath[]>();
    for (const member of this.members) {
      const { kind, name } = member.node;
      const id = this.#hasExactNames ? name : underscored(name || (this.blockIds.get(member) ?? ''));
      this.#ids.set(member, id);
      append(namesakes, this.#groupKey(kind, id), member);
    }
    for (const group of namesakes.values()) this.#register(group, namesakes);

    // A named block answers to its number as well, unless that is another member's name.
    for (const [block, id] of this.blockIds) {
      if (block.node.name && !this.#byId.has(id)) this.#byId.set(id, [block]);
    }
  }

  /** The members that a name fits: at most one of each kind. */
  find(name: string): readonly NodePath[] {
    const matches = this.#byId.get(this.#fold(name));
    if (matches) return matches;
    // `name___1` is the first of its name, also where there is no second.
    const firstSuffix = repeatName('', 1);
    if (!name.endsWith(firstSuffix)) return [];
    return this.#byId.get(this.#fold(name.slice(0, -firstSuffix.length))) ?? [];
  }

  idOf(member: NodePath): string {
    return this.#ids.get(member) ?? member.node.name;
  }

  /** The members that are tables with a header, whether or not they have fences. */
  get tables(): readonly NodePath[] {
    this.#tables ??= this.members.filter((member) => member.node.kind === 'block' && member.body.columns);
    return this.#tables;
  }

  #collect(parent: NodePath): void {
    for (const child of parent.children()) {
      this.members.push(child);
      if (child.node.kind === 'section') this.#collect(child);
    }
  }

  #numberBlocks(owner: NodePath): void {
    // Under a section, a block keeps the number that it has on the page.
    const outer = owner.node.kind === 'section' && !owner.view ? owner.parent?.scope : undefined;
    const counts = { block: 0, table: 0 };
    for (const member of this.members) {
      if (member.node.kind !== 'block') continue;
      const series = member.node.fence ? 'block' : 'table';
      counts[series] += 1;
      const id = outer ? outer.blockIdOf(member) : `__${series}${counts[series]}`;
      if (id) this.blockIds.set(member, id);
    }
  }

  /** Gives ids to the members that share a kind and a name. */
  #register(group: readonly NodePath[], namesakes: ReadonlyMap<string, unknown>): void {
    const first = group[0] as NodePath;
    const { kind } = first.node;
    const name = this.idOf(first);
    // The bare name goes to the first section or block, but to the last field, which counts in data.
    const bare = kind === 'field' ? (group.at(-1) as NodePath) : first;
    append(this.#byId, this.#fold(name), bare);
    if (group.length === 1) return;

    let ordinal = 0;
    for (const member of group) {
      ordinal += 1;
      while (namesakes.has(this.#groupKey(kind, repeatName(name, ordinal)))) ordinal += 1;
      const id = repeatName(name, ordinal);
      append(this.#byId, this.#fold(id), member);
      if (member !== bare) this.#ids.set(member, id);
    }
  }

  #fold(name: string): string {
    return this.#hasExactNames ? name : foldName(name);
  }

  #groupKey(kind: Kind, id: string): string {
    return `${kind}:${this.#fold(id)}`;
  }
}

function append<T>(lists: Map<string, T[]>, key: string, value: T): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}
