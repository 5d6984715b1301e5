import { foldName, repeatName, underscored } from '../../formats/core/names.js';
import { isTyped, type Kind } from '../../formats/core/node.js';
import type { NodePath } from './node-path.js';

/** The blocks, sections and fields under one place, found through any sections, and the ids that name them. */
export class Scope {
  /** In page order. */
  readonly members: NodePath[] = [];
  readonly #byId = new Map<string, NodePath[]>();
  readonly #ids = new Map<NodePath, string>();
  readonly #numbers = new Map<NodePath, string>();
  readonly #isExact: boolean;
  #tables: NodePath[] | undefined;

  constructor(owner: NodePath) {
    this.#isExact = isTyped(owner.body.format);
    if (owner.body.shape !== 'list') this.#collect(owner);

    const namesakes = new Map<string, NodePath[]>();
    const aliases: [string, NodePath][] = [];
    const counts = { block: 0, table: 0 };
    // Under a section, a block keeps the number that it has on the page.
    const outer = owner.node.kind === 'section' && !owner.view ? owner.parent?.scope : undefined;
    for (const place of this.members) {
      const { kind, name, fence } = place.node;
      const counted = fence ? 'block' : 'table';
      const numbered =
        kind !== 'block' ? undefined : outer ? outer.#numbers.get(place) : `__${counted}${++counts[counted]}`;
      if (numbered) this.#numbers.set(place, numbered);
      if (numbered && name) aliases.push([numbered, place]);
      const id = this.#isExact ? name : underscored(name || (numbered ?? ''));
      this.#ids.set(place, id);
      append(namesakes, this.#groupKey(kind, id), place);
    }
    for (const group of namesakes.values()) this.#register(group, namesakes);
    for (const [id, place] of aliases) if (!this.#byId.has(id)) this.#byId.set(id, [place]);
  }

  /** What a name fits: at most one item of each kind. */
  find(name: string): readonly NodePath[] {
    const found = this.#byId.get(this.#fold(name));
    if (found || !name.endsWith('___1')) return found ?? [];
    return this.#byId.get(this.#fold(name.slice(0, -4))) ?? [];
  }

  idOf(place: NodePath): string {
    return this.#ids.get(place) ?? place.node.name;
  }

  /** The moin tables among the members, in blocks or not. */
  get tables(): readonly NodePath[] {
    this.#tables ??= this.members.filter((place) => place.node.kind === 'block' && place.body.columns);
    return this.#tables;
  }

  #collect(parent: NodePath): void {
    for (const child of parent.children()) {
      this.members.push(child);
      if (child.node.kind === 'section') this.#collect(child);
    }
  }

  /** The bare name goes to the first section or block, but to the last field, since that one counts in data. */
  #register(group: readonly NodePath[], namesakes: ReadonlyMap<string, unknown>): void {
    const first = group[0] as NodePath;
    const { kind } = first.node;
    const name = this.idOf(first);
    const bare = kind === 'field' ? (group.at(-1) as NodePath) : first;
    append(this.#byId, this.#fold(name), bare);
    if (group.length === 1) return;
    let ordinal = 0;
    for (const place of group) {
      do ordinal += 1;
      while (namesakes.has(this.#groupKey(kind, repeatName(name, ordinal))));
      append(this.#byId, this.#fold(repeatName(name, ordinal)), place);
      if (place !== bare) this.#ids.set(place, repeatName(name, ordinal));
    }
  }

  #fold(name: string): string {
    return this.#isExact ? name : foldName(name);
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
