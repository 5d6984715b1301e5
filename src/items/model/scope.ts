import { memberIndexOf } from '../../formats/core/member-index.js';
import { foldName, repeatName } from '../../formats/core/names.js';
import { IndexedScope } from './indexed-scope.js';
import { ListedScope } from './listed-scope.js';
import type { NodePath } from './node-path.js';

const firstSuffix = repeatName('', 1);
const repeatMark = firstSuffix.slice(0, -1);

/**
 * The blocks, sections and fields under one item, and the ids that name them. A name reaches through sections, so their
 * contents are members too. The names of a long text are looked up one by one, so that an edit need not list them all.
 */
export class Scope {
  readonly #indexed: IndexedScope | undefined;
  #listed: ListedScope | undefined;
  #blocks: readonly NodePath[] | undefined;
  #tables: readonly NodePath[] | undefined;

  constructor(private readonly owner: NodePath) {
    const index = memberIndexOf(owner.body.children);
    if (index && !index.hasOddNames) this.#indexed = new IndexedScope(owner, index, this.#outer);
  }

  /** In page order. */
  get members(): readonly NodePath[] {
    return this.#all.members;
  }

  /** The members that are blocks, with fences or without. */
  get blocks(): readonly NodePath[] {
    this.#blocks ??= this.owner.body.children.indexesNamed ? [] : (this.#indexed ?? this.#all).blocks;
    return this.#blocks;
  }

  /** The members that are tables with a header, whether or not they have fences. */
  get tables(): readonly NodePath[] {
    this.#tables ??= this.blocks.filter(({ body }) => body.columns);
    return this.#tables;
  }

  /** The members that a name fits: at most one of each kind. */
  find(name: string): readonly NodePath[] {
    const matches = this.#withId(name);
    // `name___1` is the first of its name, also where there is no second.
    if (matches.length > 0 || !name.endsWith(firstSuffix)) return matches;
    return this.#withId(name.slice(0, -firstSuffix.length));
  }

  idOf(member: NodePath): string {
    const { name } = member.node;
    return this.#indexesNamed(name)?.length === 1 ? name : (this.#indexed ?? this.#all).idOf(member);
  }

  /** The id that a block has by its position, such as `__block2` or `__table1`. */
  blockIdOf(block: NodePath): string | undefined {
    return (this.#indexed ?? this.#all).blockIdOf(block);
  }

  #withId(id: string): readonly NodePath[] {
    if (!this.owner.definition.hasTypedValues) {
      const folded = foldName(id);
      return this.#indexed?.withId(folded) ?? this.#all.withId(folded);
    }
    const indexes = this.#indexesNamed(id);
    if (indexes?.length === 1) return [this.owner.child(indexes[0] as number) as NodePath];
    return indexes?.length === 0 && !id.includes(repeatMark) ? [] : this.#all.withId(id);
  }

  /** Where the children of exactly this name stand in a long record of typed values. */
  #indexesNamed(name: string): readonly number[] | undefined {
    const { definition, body } = this.owner;
    return definition.hasTypedValues ? body.children.indexesNamed?.(name) : undefined;
  }

  /** Under a section, a block keeps the number that it has on the page. */
  get #outer(): Scope | undefined {
    const { node, view, parent } = this.owner;
    return node.kind === 'section' && !view ? parent?.scope : undefined;
  }

  get #all(): ListedScope {
    this.#listed ??= new ListedScope(this.owner, this.#outer);
    return this.#listed;
  }
}
