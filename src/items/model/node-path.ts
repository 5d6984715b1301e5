import type { FormatDefinition } from '../../formats/core/format-definition.js';
import type { Body, Node } from '../../formats/core/node.js';
import type { Source } from '../../formats/core/source.js';
import { readAs, readValueAs } from '../../formats/read-content.js';
import type { Format } from '../../formats/registry.js';
import { definitionOf } from '../../formats/registry.js';
import type { PageSnapshot } from './page-snapshot.js';
import { Scope } from './scope.js';

/** A node together with the way to it from the top of its page. */
export class NodePath {
  #children: NodePath[] | undefined;
  #scope: Scope | undefined;

  /** @param view the content in another format than its own; `asked` if by the user, and not as a default */
  constructor(
    readonly snapshot: PageSnapshot,
    readonly node: Node,
    readonly parent: NodePath | undefined,
    readonly index: number,
    readonly view?: { readonly body: Body; readonly asked: boolean },
  ) {}

  get body(): Body {
    return this.view?.body ?? this.node.body;
  }

  /** What the format of the content can do. */
  get definition(): FormatDefinition<Format> {
    return definitionOf(this.body.format);
  }

  get format(): Format {
    return this.definition.name;
  }

  get source(): Source {
    return this.snapshot.source;
  }

  get content(): string {
    return this.source.slice(this.node.content);
  }

  /** The format that the user asked for, here or for a place around this one. */
  get askedFormat(): Format | undefined {
    return this.view?.asked ? this.format : this.parent?.askedFormat;
  }

  /** The names that can be used under this place. */
  get scope(): Scope {
    this.#scope ??= new Scope(this);
    return this.#scope;
  }

  /** The elements of a list are not kept, since there can be very many and nothing refers to them by identity. */
  child(index: number): NodePath | undefined {
    const known = this.#children?.[index];
    if (known) return known;
    const node = index < 0 ? undefined : this.body.children.at(index);
    if (!node) return undefined;
    const child = new NodePath(this.snapshot, node, this, index);
    if (this.body.shape === 'list') return child;
    this.#children ??= [];
    this.#children[index] = child;
    return child;
  }

  *children(): Generator<NodePath> {
    for (let index = 0; index < this.body.children.length; index += 1) yield this.child(index) as NodePath;
  }

  /** From the page down to this place. */
  chain(): NodePath[] {
    const chain: NodePath[] = [];
    for (let place: NodePath | undefined = this; place; place = place.parent) chain.push(place);
    return chain.reverse();
  }

  readAs(format: Format, asked = true): NodePath {
    const { node, source } = this;
    if (format === this.body.format && !asked) return this;
    const inBlock = this.chain().some((place) => place.node.fence);
    const isWholeLines = node.kind !== 'row' && node.kind !== 'field';
    const body =
      format === node.body.format
        ? node.body
        : isWholeLines
          ? readAs(format, source, node.content, inBlock)
          : readValueAs(format, source, node);
    return new NodePath(this.snapshot, node, this.parent, this.index, { body, asked });
  }

  /** The place at the same positions, and in the same formats, in another snapshot of the page. */
  in(snapshot: PageSnapshot): NodePath | undefined {
    const place = this.parent ? this.parent.in(snapshot)?.child(this.index) : snapshot.root;
    return this.view?.asked ? place?.readAs(this.format) : place;
  }
}
