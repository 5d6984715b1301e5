import type { MemberIndex, Positions } from '../../formats/core/member-index.js';
import { foldName, repeatName, underscored } from '../../formats/core/names.js';
import type { Kind } from '../../formats/core/node.js';
import type { NodePath } from './node-path.js';

const namedKinds = ['field', 'section', 'block'] as const;
type NamedKind = (typeof namedKinds)[number];

const repeatId = /^(.*)___([1-9]\d*)$/s;
const blockId = /^__(block|table)([1-9]\d*)$/;

/**
 * Gives the same ids as a `ListedScope`, from the index of a long text and without listing the members. It relies on
 * no member having a name that looks like a made id.
 */
export class IndexedScope {
  readonly #namesakes = new Map<string, readonly Positions[]>();

  /** @param outer the scope that numbers the blocks, if it is not this one */
  constructor(
    private readonly owner: NodePath,
    private readonly index: MemberIndex,
    private readonly outer: NodePath['scope'] | undefined,
  ) {}

  /** Undefined where only a list of the members can tell. */
  withId(foldedId: string): NodePath[] | undefined {
    if (this.outer && foldedId.startsWith('__')) return undefined;
    return this.#positionsWithId(foldedId).map((position) => this.#memberAt(position));
  }

  idOf(member: NodePath): string {
    const { kind, name } = member.node;
    const position = this.#positionOf(member);
    if (position === undefined) return name;
    if (name === '') return this.blockIdOf(member) ?? '';
    const group = this.#namesakesOf(foldName(name), kind as NamedKind);
    if (position === bareOf(kind, group)) return underscored(name);
    const first = this.index.nodeAt(group.at(0) as number);
    return repeatName(underscored(first.name), group.countBelow(position) + 1);
  }

  blockIdOf(block: NodePath): string | undefined {
    const position = this.#positionOf(block);
    if (position === undefined || block.node.kind !== 'block') return undefined;
    if (this.outer) return this.outer.blockIdOf(block);
    const series = block.node.fence ? 'block' : 'table';
    return `__${series}${this.index.positionsOf(series).countBelow(position) + 1}`;
  }

  get blocks(): NodePath[] {
    return Array.from(this.index.positionsOf('block', 'table'), (position) => this.#memberAt(position));
  }

  #positionsWithId(id: string): number[] {
    const [, series, number] = blockId.exec(id) ?? [];
    if (series) return [this.index.positionsOf(series as 'block' | 'table').at(Number(number) - 1) ?? []].flat();
    const [, name = id, ordinal] = repeatId.exec(id) ?? [];
    if (name === '') return [];
    return namedKinds
      .map((kind) => ({ kind, group: this.#namesakesOf(name, kind) }))
      .filter(({ group }) => group.length > (ordinal ? 1 : 0))
      .sort((a, b) => (a.group.at(0) as number) - (b.group.at(0) as number))
      .flatMap(({ kind, group }) => (ordinal ? (group.at(Number(ordinal) - 1) ?? []) : bareOf(kind, group)));
  }

  #namesakesOf(foldedName: string, kind: NamedKind): Positions {
    const groups = this.#namesakes.get(foldedName) ?? namedKinds.map((it) => this.index.positionsNamed(foldedName, it));
    // A name that is not repeated is quickly found again, and a name that is absent must not take up memory. A repeated
    // one is sought in many chunks, even for the kinds that lack it.
    if (groups.some(({ length }) => length > 1)) this.#namesakes.set(foldedName, groups);
    return groups[namedKinds.indexOf(kind)] as Positions;
  }

  #memberAt(position: number): NodePath {
    let { owner: member, index } = this;
    for (;;) {
      const child = index.childPositions.countBelow(position + 1) - 1;
      member = member.child(child) as NodePath;
      if (index.childPositions.at(child) === position) return member;
      index = index.ofChild(child);
    }
  }

  /** Undefined for an item that is no member, or that was reached through a section read in another format. */
  #positionOf(member: NodePath): number | undefined {
    return this.#indexAround(member)?.childPositions.at(member.index);
  }

  #indexAround(member: NodePath): MemberIndex | undefined {
    const { parent, index } = member;
    if (parent?.child(index) !== member) return undefined;
    if (parent === this.owner) return this.index;
    return parent.node.kind === 'section' ? this.#indexAround(parent)?.ofChild(parent.index) : undefined;
  }
}

/** The bare name goes to the first section or block, but to the last field, which counts in data. */
export function bareOf<Member>(
  kind: Kind,
  namesakes: { readonly length: number; at(index: number): Member | undefined },
): Member {
  return namesakes.at(kind === 'field' ? namesakes.length - 1 : 0) as Member;
}
