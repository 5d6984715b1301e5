import { quote, WikiError } from '../../errors.js';
import type { ForeignSign, FormatDefinition } from '../../formats/core/format-definition.js';
import { type Body, contentOf, type Node } from '../../formats/core/node.js';
import type { Source } from '../../formats/core/source.js';
import { readItemAs, readValueAs } from '../../formats/read-content.js';
import type { Format } from '../../formats/registry.js';
import { definitionOf } from '../../formats/registry.js';
import type { PageSnapshot } from './page-snapshot.js';
import { Scope } from './scope.js';

/** An item's content, read in another format than its own. */
interface View {
  readonly body: Body;
  /** Whether the user asked for this format, as opposed to an edit choosing it. */
  readonly asked: boolean;
}

/** Where an item stands: its page, and the position of each item on the way down to it. */
export interface ItemPosition {
  readonly page: string;
  readonly indexes: readonly number[];
}

/** A node together with the way to it from the top of its page. */
export class NodePath {
  #children: NodePath[] | undefined;
  #scope: Scope | undefined;

  constructor(
    readonly snapshot: PageSnapshot,
    readonly node: Node,
    readonly parent: NodePath | undefined,
    readonly index: number,
    readonly view?: View,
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
    return this.node.decodedContent ?? contentOf(this.source, this.node);
  }

  /** The format that the user asked for, for this item or for one around it. */
  get askedFormat(): Format | undefined {
    return this.view?.asked ? this.format : this.parent?.askedFormat;
  }

  /** Whether this is a row or a field. Unlike other items, those need not be whole lines. */
  get isRowOrField(): boolean {
    return this.node.kind === 'row' || this.node.kind === 'field';
  }

  /**
   * Why the content seems not to be in the format that it is read in, if it does.
   * @param keys the names of the fields that are about to be written
   */
  foreignSign(keys?: readonly string[]): ForeignSign | undefined {
    if (!this.parent && this.snapshot.rules.format) return undefined;
    return this.definition.foreignSign?.(this.source, this.node, this.body, keys);
  }

  /** The names that can be used under this item. */
  get scope(): Scope {
    this.#scope ??= new Scope(this);
    return this.#scope;
  }

  child(index: number): NodePath | undefined {
    const known = this.#children?.[index];
    if (known) return known;
    const node = index < 0 ? undefined : this.body.children.at(index);
    if (!node) return undefined;
    this.source.noteUse();
    const child = new NodePath(this.snapshot, node, this, index);
    // Rows are not kept: a list can have very many, and nothing compares them by identity.
    if (this.body.shape === 'list') return child;
    this.#children ??= [];
    this.#children[index] = child;
    return child;
  }

  /**
   * The child that stands for one that this item had in another snapshot.
   * @param index where that child is expected now
   */
  successorOf(earlier: NodePath, index = earlier.index): NodePath | undefined {
    return this.child(this.body.children.positionOfName?.(earlier.node.name) ?? index);
  }

  *children(): Generator<NodePath> {
    for (let index = 0; index < this.body.children.length; index += 1) {
      yield this.child(index) as NodePath;
    }
  }

  /** The items from the page down to this one. */
  chain(): NodePath[] {
    const chain: NodePath[] = [];
    for (let step: NodePath | undefined = this; step; step = step.parent) chain.push(step);
    return chain.reverse();
  }

  get position(): ItemPosition {
    const steps = this.chain().slice(1);
    return { page: this.snapshot.page, indexes: steps.map(({ index }) => index) };
  }

  readAs(format: Format, asked = true): NodePath {
    if (format === this.body.format && !asked) return this;
    const view = { body: this.#bodyAs(format), asked };
    return new NodePath(this.snapshot, this.node, this.parent, this.index, view);
  }

  /** The item at the same positions, and in the same formats, in another snapshot of the page. */
  in(snapshot: PageSnapshot): NodePath | undefined {
    const item = this.parent ? this.parent.in(snapshot)?.successorOf(this) : snapshot.root;
    return this.view?.asked ? item?.readAs(this.format) : item;
  }

  #bodyAs(format: Format): Body {
    const { node, source } = this;
    if (format === node.body.format) return node.body;
    if (this.snapshot.isBinary || definitionOf(format).claimsBytes) {
      const nature = this.snapshot.isBinary ? 'is binary' : 'is text';
      throw new WikiError(
        'invalid',
        `The page ${quote(this.snapshot.page)} ${nature}, so it cannot be read as ${format}.`,
      );
    }
    if (this.isRowOrField) return readValueAs(format, source, node);
    const fences = this.chain().flatMap((step) => step.node.fence ?? []);
    return readItemAs(format, source, node.content, fences);
  }
}
