import type { Problem } from '../errors.js';
import { requireNoConflictAmong } from '../formats/core/conflict-markers.js';
import type { Data } from '../formats/core/data.js';
import type { FormatDefinition } from '../formats/core/format-definition.js';
import type { Column, Kind, Node } from '../formats/core/node.js';
import type { Source } from '../formats/core/source.js';
import type { Format } from '../formats/registry.js';
import { parsePath } from '../resource/segment.js';
import { idOf, pathOf, pinnedRow, resourceOf } from './address/canonical-address.js';
import { conflictProblemsOf, problemsOf, requireData } from './address/problems.js';
import { type Found, lookUp, resolve } from './address/resolve.js';
import type { NodePath } from './model/node-path.js';
import type { PageSnapshot } from './model/page-snapshot.js';
import type { Presenter } from './presenter.js';
import {
  contentOf,
  describe,
  type ItemDescription,
  nameOfPlace,
  type Outline,
  type OutlineOptions,
  outlineOf,
  type Part,
} from './read/describe.js';
import { dataMark, matchesVersion, outerMark, versionOf } from './read/item-version.js';
import { address, type DraftEdit, replay } from './write/draft.js';
import type { PageEdit } from './write/edit.js';
import { applyEdit } from './write/ops/apply-edit.js';
import { requireMarkup } from './write/ops/guards.js';
import type { WriteOptions } from './write/write-queue.js';

/** @internal What items need of their wiki. */
export interface Host {
  readonly presenter: Presenter;
  /** Stores edits of one page, and answers with that page as stored. */
  store(
    edits: readonly PageEdit[],
    options: WriteOptions,
  ): Promise<{ revision: number | null; snapshot: PageSnapshot | undefined }>;
}

/**
 * A page, or a part of one, as it was when it was read. Reading is synchronous. `update` and `setContent` change it
 * in memory, and `writeContent` stores those changes.
 */
export abstract class Item {
  abstract readonly kind: Kind;
  #place: NodePath;
  #pinned: NodePath | undefined;
  #parent: Item | undefined;
  #spelled: { place: NodePath; resource: string } | undefined;
  /** Made here, and not yet pushed up to the page; on a page, not yet stored. */
  #pending: PageEdit[] = [];
  readonly #host: Host;

  /** @internal */
  constructor(host: Host, { place, pinned }: Found, parent?: Item) {
    this.#host = host;
    this.#place = place;
    this.#pinned = pinned;
    this.#parent = parent;
  }

  /** The item's address, in the one way that replies spell it. */
  get resource(): string {
    if (this.#spelled?.place !== this.#place) this.#spelled = { place: this.#place, resource: resourceOf(this.#place) };
    return this.#spelled.resource;
  }

  /** A row's name is its position, and that of an unnamed block is its number, such as `__block2`. */
  get name(): string {
    return nameOfPlace(this.#place);
  }

  /** The name with `_` for spaces and a number for a repeat, as it stands in `resource`. */
  get id(): string {
    return idOf(this.#place);
  }

  get format(): Format {
    return this.#place.format;
  }

  /** @internal What the item's format can do. */
  get definition(): FormatDefinition<Format> {
    return this.#place.definition;
  }

  get version(): string {
    return versionOf({ place: this.#place, pinned: this.#pinned });
  }

  /** A version that covers the heading, fences or name too. It serves as `ifMatch` wherever `version` does. */
  get outerVersion(): string {
    return this.version + outerMark(this.#place);
  }

  /** The line of the page where the item starts, from 1. */
  get line(): number {
    return this.source.position(this.node.outer.start).line;
  }

  get problems(): Problem[] {
    return problemsOf(this.#place);
  }

  get pageName(): string {
    return this.snapshot.page;
  }

  get parent(): Item | undefined {
    const place = this.#place.parent;
    this.#parent ??= place && toItem(this.#host, { place, pinned: undefined });
    return this.#parent;
  }

  get page(): Page {
    return this.parent?.page ?? (this as Item as Page);
  }

  /** The columns of a moin table. */
  get columns(): readonly Column[] | undefined {
    return this.#place.body.columns?.list;
  }

  get childCount(): number {
    return this.#place.body.children.length;
  }

  child(index: number): Item | undefined {
    const place = this.#place.child(index);
    return place && toItem(this.#host, { place, pinned: undefined }, this);
  }

  /** The direct children, in page order. */
  children(): Item[] {
    return Array.from({ length: this.childCount }, (_, index) => this.child(index) as Item);
  }

  /** An item inside this one, by a path such as `Data/id=bbb`. Throws as `Wiki.item` does. */
  find(path: string): Item {
    const { place, pinned } = resolve(this.#place, parsePath(path));
    return this.#descendant(place, this.#pinned ?? pinned);
  }

  outline(options: OutlineOptions = {}): Outline {
    return outlineOf(this.#place, options);
  }

  /** The same content, read in another format. */
  readAs(format: Format): Item {
    return toItem(this.#host, { place: this.#place.readAs(format), pinned: this.#pinned }, this.#parent);
  }

  /** The exact source text; with `outer`, its heading, fences or name too. */
  getContent(part?: Part): string {
    return contentOf(this.#place, part);
  }

  /**
   * What the content means; null for markup without fields.
   * @throws WikiError `invalid` if the content does not parse, or a git conflict touches it
   */
  contentToData(): Data {
    requireData(this.#place);
    requireNoConflictAmong(this.conflicts);
    return this.#place.body.data();
  }

  /** The content that would hold `data`, with all else kept as it is written now. Changes nothing. */
  dataToContent(data: Data): string {
    return applyEdit(this.#place, address(this.#place, { op: 'set', data })).item?.content ?? '';
  }

  /** The result of a block's processor. Any other item gives its data, or else its content. */
  evaluateContent(): Promise<Data> {
    return this.#host.presenter.evaluate(this);
  }

  /** The item as it is shown on its page, with processors and macros run. */
  toHtml(): Promise<string> {
    return this.#host.presenter.toHtml(this);
  }

  dataToHtml(): string {
    return this.#host.presenter.dataToHtml(this);
  }

  /** Changes this item in memory: a record takes a JSON Merge Patch, and a field or a section its new value. */
  update(data: Data): void;
  /** Changes one key of a record in memory; null removes it. */
  update(key: string, value: Data): void;
  update(...args: [data: Data] | [key: string, value: Data]): void {
    this.#edit({ op: 'update', data: args.length === 1 ? args[0] : Object.fromEntries([args]) });
  }

  /** Pushes this item's changes, and new content if given, into its parents, up to the page. */
  setContent(content?: string): void {
    if (content !== undefined) this.#edit({ op: 'set', content });
    const page: Item = this.page;
    if (page === this || !this.#pending.length) return;
    const snapshot = replay(page.snapshot, this.#pending);
    page.#pending.push(...this.#pending.splice(0));
    this.#moveTo(snapshot);
  }

  /**
   * Stores the changes made to this item and its page, merged with what others have changed elsewhere on the page.
   * Answers with the revision, or null if nothing changed. Throws `stale` if someone else changed the same thing.
   */
  async writeContent(options: Pick<WriteOptions, 'author' | 'message'> = {}): Promise<number | null> {
    this.setContent();
    const page: Item = this.page;
    const edits = page.#pending.splice(0);
    if (!edits.length) return null;
    try {
      const { revision, snapshot } = await this.#host.store(edits, options);
      if (snapshot && !page.#pending.length && !this.#pending.length) this.#moveTo(snapshot);
      return revision;
    } catch (error) {
      page.#pending.unshift(...edits);
      throw error;
    }
  }

  toJSON(): ItemDescription {
    return this.describe();
  }

  /** @internal */
  describe(part?: Part): ItemDescription {
    return describe({ place: this.#place, pinned: this.#pinned }, part);
  }

  /** @internal What to add to a version so that it covers the data too. */
  get dataMark(): string {
    return dataMark(this.#place);
  }

  /** @internal Whether one of these versions or ETags, or `*`, is this item's. */
  hasVersion(tags: readonly string[]): boolean {
    return matchesVersion({ place: this.#place, pinned: this.#pinned ?? pinnedRow(this.#place) }, tags);
  }

  /** @internal Those of `problems` that are git conflicts, which are found without looking into any child. */
  get conflicts(): Problem[] {
    return conflictProblemsOf(this.#place);
  }

  /** @internal Throws if the item is read as markup, even by `readAs`, but shows signs of being something else. */
  requireMarkup(): void {
    requireMarkup(this.#place);
  }

  /** @internal The lists that this item is or holds: moin tables, and lists in JSON and YAML blocks. */
  tables(): Item[] {
    if (this.#place.body.shape === 'list') return [this];
    const lists = this.#place.scope.members.filter((it) => it.node.kind === 'block' && it.body.shape === 'list');
    return lists.map((place) => this.#descendant(place, this.#pinned));
  }

  /** @internal The same object for as long as the page's bytes are the same and it stays in the cache. */
  get snapshot(): PageSnapshot {
    return this.#place.snapshot;
  }

  /** @internal */
  get node(): Node {
    return this.#place.node;
  }

  /** @internal The content as this item reads it, which `readAs` makes differ from the node's. */
  get body(): Node['body'] {
    return this.#place.body;
  }

  /** @internal */
  get source(): Source {
    return this.#place.source;
  }

  #descendant(place: NodePath, pinned: NodePath | undefined): Item {
    if (place === this.#place || !place.parent) return this;
    return toItem(this.#host, { place, pinned }, this.#descendant(place.parent, undefined));
  }

  #edit(draft: DraftEdit): void {
    const edit = address(this.#place, draft);
    const { item: place } = applyEdit(this.#place, edit);
    if (!place || place.snapshot === this.snapshot) return;
    // The parents are made now, while they are still as they were: only `setContent` changes them.
    void this.page;
    this.#pending.push(edit);
    this.#place = place;
    this.#pinned = this.#pinned?.in(place.snapshot);
  }

  /** Finds this item and its parents in a later text of the page. One with changes of its own stays as it is. */
  #moveTo(snapshot: PageSnapshot, known?: NodePath): void {
    const old = this.#place;
    const as = old.askedFormat;
    const place = (as === undefined ? known : undefined) ?? lookUp(snapshot.root, pathOf(old), as)?.place;
    if (place && (!old.parent || !this.#pending.length)) [this.#place, this.#pinned] = [place, undefined];
    if (this.#parent)
      this.#parent.#moveTo(snapshot, place?.parent?.node.kind === this.#parent.kind ? place.parent : undefined);
  }
}

export class Page extends Item {
  readonly kind = 'page';
}

/** Lines between `{{{` and `}}}`, or a `||` table outside any. */
export class Block extends Item {
  readonly kind = 'block';

  /** The `Name` of `{{{#!Name`. */
  get processor(): string | undefined {
    return this.node.fence?.processor;
  }

  get hidden(): boolean {
    return this.node.fence?.hidden ?? false;
  }
}

export class Section extends Item {
  readonly kind = 'section';

  /** The number of `=` in its heading. */
  get level(): number {
    return this.node.level ?? 1;
  }
}

/** A row of a table, or an element of a JSON or YAML list. */
export class Row extends Item {
  readonly kind = 'row';
}

/** A definition, an attribute, a cell, or a key in JSON or YAML. */
export class Field extends Item {
  readonly kind = 'field';
}

const classes = { page: Page, block: Block, section: Section, row: Row, field: Field };

/** @internal */
export const toItem = (host: Host, found: Found, parent?: Item): Item =>
  new classes[found.place.node.kind](host, found, parent);
