import type { Problem } from '../errors.js';
import type { Steps } from '../formats/core/chunks/steps.js';
import { requireNoConflictAmong } from '../formats/core/conflict-markers.js';
import type { Data, DataInput } from '../formats/core/data.js';
import type { FormatDefinition } from '../formats/core/format-definition.js';
import type { Column, Kind, Node } from '../formats/core/node.js';
import type { Source } from '../formats/core/source.js';
import type { Format } from '../formats/registry.js';
import { parsePath, type Segment } from '../resource/segment.js';
import { idOf, pinnedRow } from './address/canonical-address.js';
import {
  conflictProblemsOf,
  contentProblemsOf,
  findProblems,
  problemsOf,
  readingProblemsOf,
  requireData,
} from './address/problems.js';
import { type Found, lookUp, resolve } from './address/resolve.js';
import type { ItemPosition, NodePath } from './model/node-path.js';
import type { PageSnapshot } from './model/page-snapshot.js';
import type { Presenter } from './presenter.js';
import {
  describe,
  descriptionJson,
  type ItemDescription,
  itemName,
  type Outline,
  type OutlineOptions,
  outlineOf,
  type Part,
  readOutline,
  textOfPart,
} from './read/describe.js';
import { dataMark, hasDataMark, matchesVersion, outerMark, versionOf } from './read/item-version.js';
import { dataJson, isLong, makeNodes, readData } from './read/long-data.js';
import { type StoreEdits, WorkingCopy } from './working-copy.js';
import { address } from './write/draft.js';
import type { PageEdit } from './write/edit.js';
import { applyEdit } from './write/ops/apply-edit.js';
import { requireMarkup } from './write/ops/guards.js';
import type { WriteOptions } from './write/write-queue.js';

/** @internal What items need of their wiki. */
export interface Host {
  readonly presenter: Presenter;
  store(edits: readonly PageEdit[], options: WriteOptions): ReturnType<StoreEdits>;
}

/**
 * A page, or a part of one, as it was when it was read. Reading is synchronous. `update` and `setContent` change it
 * in memory, and `writeContent` stores those changes.
 */
export abstract class Item {
  abstract readonly kind: Kind;
  readonly #host: Host;
  readonly #copy: WorkingCopy;
  #parent: Item | undefined;

  /** @internal */
  constructor(host: Host, copy: WorkingCopy, parent?: Item) {
    this.#host = host;
    this.#copy = copy;
    this.#parent = parent;
  }

  get #nodePath(): NodePath {
    return this.#copy.nodePath;
  }

  /** The item's address, in the one way that replies spell it. */
  get resource(): string {
    return this.#copy.resource;
  }

  /** A row's name is its position, and that of an unnamed block is its number, such as `__block2`. */
  get name(): string {
    return itemName(this.#nodePath);
  }

  /** The name with `_` for spaces and a number for a repeat, as it stands in `resource`. */
  get id(): string {
    return idOf(this.#nodePath);
  }

  get format(): Format {
    return this.#nodePath.format;
  }

  /** @internal What the item's format can do. */
  get definition(): FormatDefinition<Format> {
    return this.#nodePath.definition;
  }

  get version(): string {
    return versionOf(this.#copy.found);
  }

  /** A version that covers the heading, fences or name too. It serves as `ifMatch` wherever `version` does. */
  get outerVersion(): string {
    return this.version + outerMark(this.#nodePath);
  }

  /** The line of the page where the item starts, from 1. */
  get line(): number {
    return this.source.position(this.node.outer.start).line;
  }

  get problems(): Problem[] {
    return problemsOf(this.#nodePath);
  }

  get pageName(): string {
    return this.snapshot.page;
  }

  get parent(): Item | undefined {
    const { parent } = this.#copy;
    this.#parent ??= parent && itemFor(this.#host, parent);
    return this.#parent;
  }

  get page(): Page {
    return this.parent?.page ?? (this as Item as Page);
  }

  /** The columns of a table with a header, such as a moin table or a CSV file. */
  get columns(): readonly Column[] | undefined {
    return this.#nodePath.body.columns?.list;
  }

  get childCount(): number {
    return this.#nodePath.body.children.length;
  }

  child(index: number): Item | undefined {
    const child = this.#nodePath.child(index);
    return child && this.#descendant(child, undefined);
  }

  /** The direct children, in page order. */
  children(): Item[] {
    return Array.from({ length: this.childCount }, (_, index) => this.child(index) as Item);
  }

  /** An item inside this one, by a path such as `Data/id=bbb`. Throws as `Wiki.item` does. */
  find(path: string): Item {
    const { nodePath, pinned } = resolve(this.#nodePath, parsePath(path));
    return this.#descendant(nodePath, this.#copy.found.pinned ?? pinned);
  }

  /** @internal As `find`, but it answers undefined where that throws. */
  lookUp(path: readonly Segment[]): Item | undefined {
    const found = lookUp(this.#nodePath, path);
    return found && this.#descendant(found.nodePath, this.#copy.found.pinned ?? found.pinned);
  }

  /** @internal */
  get position(): ItemPosition {
    return this.#nodePath.position;
  }

  outline(options: OutlineOptions = {}): Outline {
    return outlineOf(this.#nodePath, options);
  }

  /** @internal What `outline` gives. */
  readOutline(options: OutlineOptions): Steps<Outline> {
    return readOutline(this.#nodePath, options);
  }

  /** The same content, read in another format. */
  readAs(format: Format): Item {
    return itemFor(this.#host, this.#copy.readAs(format), this.#parent);
  }

  /** The exact source text; with `outer`, its heading, fences or name too. */
  getContent(part?: Part): string {
    return textOfPart(this.#nodePath, part);
  }

  /** @internal Whether this is a page that has bytes and no text, such as a picture. */
  get isBinary(): boolean {
    return this.snapshot.isBinary;
  }

  /**
   * What the content means; null for markup without fields.
   * @throws WikiError `invalid` if the content does not parse, or a git conflict touches it
   */
  contentToData(): Data {
    this.requireData();
    return this.#nodePath.body.data();
  }

  /** @internal Throws where `contentToData` does. */
  requireData(): void {
    requireData(this.#nodePath);
    requireNoConflictAmong(this.conflicts);
  }

  /** The content that would hold `data`, with all else kept as it is written now. Changes nothing. */
  dataToContent(data: DataInput): string {
    return applyEdit(this.#nodePath, address(this.#nodePath, { op: 'set', data: data as Data })).item?.content ?? '';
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
  update(data: DataInput): void;
  /** Changes one key of a record in memory; null removes it. */
  update(key: string, value: DataInput): void;
  update(...args: [data: DataInput] | [key: string, value: DataInput]): void {
    const data = args.length === 1 ? args[0] : Object.fromEntries([args]);
    this.#copy.edit({ op: 'update', data: data as Data });
  }

  /** Pushes this item's changes, and new content if given, into its parents, up to the page. */
  setContent(content?: string): void {
    if (content !== undefined) this.#copy.edit({ op: 'set', content });
    this.#copy.pushUp();
  }

  /**
   * Stores the changes made to this item and its page, merged with what others have changed elsewhere on the page.
   * Answers with the revision, or null if nothing changed. Throws `stale` if someone else changed the same thing.
   */
  async writeContent(options: Pick<WriteOptions, 'author' | 'message'> = {}): Promise<number | null> {
    this.setContent();
    return this.#copy.store((edits) => this.#host.store(edits, options));
  }

  toJSON(): ItemDescription {
    return this.describe();
  }

  /** @internal */
  describe(part?: Part): ItemDescription {
    return describe(this.#copy.found, part);
  }

  /** @internal Whether a read of the whole item should go in steps or pieces, as the next four methods do. */
  get isLong(): boolean {
    return isLong(this.body, this.node.content);
  }

  /** @internal What `problems` gives. */
  *findProblems(): Steps<Problem[]> {
    if (this.isLong) yield* makeNodes(this.body);
    return yield* findProblems(this.#nodePath);
  }

  /** @internal What `body.data()` gives. */
  readData(): Steps<Data> {
    return readData(this.body, this.node.content);
  }

  /** @internal The JSON of `body.data()`. */
  dataJson(): Iterable<string> {
    return dataJson(this.body, this.node.content);
  }

  /** @internal The JSON of what `describe` gives, with the result of `findProblems`. */
  descriptionJson(part: Part | undefined, problems: Problem[]): Iterable<string> {
    return descriptionJson(this.#copy.found, part, problems);
  }

  /** @internal Whether `dataMark` is not empty. */
  get hasDataMark(): boolean {
    return hasDataMark(this.#nodePath);
  }

  /** @internal What to add to a version so that it covers the data too. */
  get dataMark(): string {
    return dataMark(this.#nodePath);
  }

  /** @internal Whether one of these versions or ETags, or `*`, is this item's. */
  hasVersion(tags: readonly string[]): boolean {
    const { found } = this.#copy;
    return matchesVersion({ ...found, pinned: found.pinned ?? pinnedRow(this.#nodePath) }, tags);
  }

  /** @internal Those of `problems` that are git conflicts, which are found without looking into any child. */
  get conflicts(): Problem[] {
    return conflictProblemsOf(this.#nodePath);
  }

  /** @internal Those of `problems` that put its encoding or format in doubt, which are found without parsing it. */
  get readingProblems(): Problem[] {
    return readingProblemsOf(this.#nodePath);
  }

  /** @internal The `problems` that are not `readingProblems`. */
  get contentProblems(): Problem[] {
    return contentProblemsOf(this.#nodePath);
  }

  /** @internal Throws if the item is read as markup, even by `readAs`, but shows signs of being something else. */
  requireMarkup(): void {
    requireMarkup(this.#nodePath);
  }

  /** @internal The lists that this item is or holds: moin tables, and lists in JSON and YAML blocks. */
  tables(): Item[] {
    if (this.#nodePath.body.shape === 'list') return [this];
    const lists = this.#nodePath.scope.members.filter(
      (member) => member.node.kind === 'block' && member.body.shape === 'list',
    );
    return lists.map((list) => this.#descendant(list, this.#copy.found.pinned));
  }

  /** @internal The same object for as long as the page's bytes are the same and it stays in the cache. */
  get snapshot(): PageSnapshot {
    return this.#nodePath.snapshot;
  }

  /** @internal */
  get node(): Node {
    return this.#nodePath.node;
  }

  /** @internal The content as this item reads it, which `readAs` makes differ from the node's. */
  get body(): Node['body'] {
    return this.#nodePath.body;
  }

  /** @internal */
  get source(): Source {
    return this.#nodePath.source;
  }

  /** An item inside this one, with this one among its parents. */
  #descendant(nodePath: NodePath, pinned: NodePath | undefined): Item {
    if (nodePath === this.#nodePath || !nodePath.parent) return this;
    const parent = this.#descendant(nodePath.parent, undefined);
    return itemFor(this.#host, new WorkingCopy({ nodePath, pinned }, parent.#copy), parent);
  }
}

export class Page extends Item {
  readonly kind = 'page';

  /** A copy of the page's exact bytes, with any byte-order mark. A binary page has these and no content. */
  getBytes(): Buffer {
    return Buffer.from(this.snapshot.bytes);
  }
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

const itemFor = (host: Host, copy: WorkingCopy, parent?: Item): Item =>
  new classes[copy.nodePath.node.kind](host, copy, parent);

/** @internal */
export const toItem = (host: Host, found: Found): Item => itemFor(host, new WorkingCopy(found));
