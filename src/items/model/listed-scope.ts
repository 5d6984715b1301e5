import { foldName, repeatName, underscored } from '../../formats/core/names.js';
import type { Kind } from '../../formats/core/node.js';
import { bareOf } from './indexed-scope.js';
import type { NodePath } from './node-path.js';

/** Lists all the members of a scope, and gives each its id. */
export class ListedScope {
  /** In page order. */
  readonly members: NodePath[] = [];
  readonly #byId = new Map<string, NodePath[]>();
  readonly #ids = new Map<NodePath, string>();
  /** The id that each block has by its position, such as `__block2` or `__table1`. */
  readonly #blockIds = new Map<NodePath, string>();
  readonly #hasExactNames: boolean;

  /** @param outer the scope that numbers the blocks, if it is not this one */
  constructor(owner: NodePath, outer: NodePath['scope'] | undefined) {
    this.#hasExactNames = owner.definition.hasTypedValues === true;
    if (owner.body.shape !== 'list') this.#collect(owner);
    this.#numberBlocks(outer);

    const namesakes = new Map<string, NodePath[]>();
    for (const member of this.members) {
      member.source.noteUse();
      const { kind, name } = member.node;
      const id = this.#hasExactNames ? name : underscored(name || (this.#blockIds.get(member) ?? ''));
      this.#ids.set(member, id);
      append(namesakes, this.#groupKey(kind, id), member);
    }
    for (const group of namesakes.values()) this.#register(group, namesakes);

    // A named block answers to its number as well, unless that is another member's name.
    for (const [block, id] of this.#blockIds) {
      if (block.node.name && !this.#byId.has(id)) this.#byId.set(id, [block]);
    }
  }

  withId(foldedId: string): readonly NodePath[] {
    return this.#byId.get(foldedId) ?? [];
  }

  idOf(member: NodePath): string {
    return this.#ids.get(member) ?? member.node.name;
  }

  blockIdOf(block: NodePath): string | undefined {
    return this.#blockIds.get(block);
  }

  get blocks(): NodePath[] {
    return this.members.filter(({ node }) => node.kind === 'block');
  }

  #collect(parent: NodePath): void {
    for (const child of parent.children()) {
      this.members.push(child);
      if (child.node.kind === 'section') this.#collect(child);
    }
  }

  #numberBlocks(outer: NodePath['scope'] | undefined): void {
    const counts = { block: 0, table: 0 };
    for (const member of this.members) {
      if (member.node.kind !== 'block') continue;
      const series = member.node.fence ? 'block' : 'table';
      counts[series] += 1;
      const id = outer ? outer.blockIdOf(member) : `__${series}${counts[series]}`;
      if (id) this.#blockIds.set(member, id);
    }
  }

  /** Gives ids to the members that share a kind and a name. */
  #register(group: readonly NodePath[], namesakes: ReadonlyMap<string, unknown>): void {
    const first = group[0] as NodePath;
    first.source.noteUse();
    const { kind } = first.node;
    const name = this.idOf(first);
    const bare = bareOf(kind, group);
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
