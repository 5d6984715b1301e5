import { quote, WikiError } from '../errors.js';
import { isRecord } from '../formats/data.js';
import type { Format } from '../formats/node.js';
import type { Limits } from '../limits.js';
import { pageResource } from '../resource/resource.js';
import type { Segment } from '../resource/segment.js';
import { checkPageName } from '../store/page-name.js';
import type { PageChange, PageStore } from '../store/page-store.js';
import type { Edit, MoveEdit, RevertEdit, SetEdit } from './edit.js';
import { type Applied, applyEdit, checkConditions, located, parentOf } from './edits/apply.js';
import { move } from './edits/move.js';
import { restore } from './edits/revert.js';
import { locateAt } from './history.js';
import { locate, pageNotFound, type ReadPage } from './locate.js';
import type { Place } from './place.js';
import { requireParsed } from './problems.js';
import { attempt, type Found, resolve } from './resolve.js';
import { Snapshot } from './snapshot.js';
import { pathOf, resourceOf } from './spell.js';

/** A page as a write found it and as it leaves it. */
export interface StagedPage {
  readonly before: Snapshot | undefined;
  after: Snapshot | undefined;
  /** The items edited; absent once the page was edited as a whole. */
  resources: Set<string> | undefined;
}

/** The way to an edit's item. Not the item itself, which would keep every in-between text of a page alive. */
interface Trail {
  readonly page: string;
  readonly path: readonly Segment[];
  readonly as: Format | undefined;
  /** The depth of the outermost row that the edit reached by position. */
  readonly pinnedDepth: number | undefined;
}

export interface StageContext {
  readonly store: PageStore;
  readonly limits: Limits;
  readonly read: ReadPage;
  /** Whether replacing or deleting a whole page needs a version. */
  readonly guardPages: boolean;
}

/** One write in the making: its edits are applied in memory, each to the result of those before it. */
export class Stage {
  readonly pages = new Map<string, StagedPage>();
  readonly #trails: (Trail | undefined)[] = [];
  readonly #seen = new Map<string, Snapshot | undefined>();

  constructor(private readonly context: StageContext) {}

  /** A write sees each page as it was when first asked for, plus its own edits. */
  readonly #read: ReadPage = async (page) => {
    if (!this.#seen.has(page)) this.#seen.set(page, await this.context.read(page));
    return this.#seen.get(page);
  };

  async apply(edit: Edit): Promise<void> {
    if (edit.op === 'revert') return this.#revert(edit);
    const target = await locate(this.#read, edit.resource);
    if (!target.snapshot) {
      if (edit.op === 'set' && !target.path.length) return this.#create(target.page, edit);
      throw pageNotFound(target, await this.context.store.list());
    }
    const found = resolve(target.snapshot.root, target.path, edit.as);
    const { place } = found;
    checkConditions(found, edit);
    if (!target.path.length) {
      this.#guardPage(place, edit);
      if (edit.op === 'remove') return this.#finish(this.#put(target.page, undefined));
      if (edit.op === 'rename' || edit.op === 'move')
        return this.#renamePage(target.snapshot, edit.op === 'move' ? edit.to : edit.name);
    }
    if (edit.op === 'move') return this.#move(place, edit);
    this.#record(found, applyEdit(place, edit), edit);
  }

  /** What the store is to do. Encoding happens here, and may still refuse the write. */
  changes(): PageChange[] {
    const { pageBytes } = this.context.limits;
    return [...this.pages].flatMap(([page, { before, after, resources }]) => {
      const bytes = after && located(after.root, () => after.bytes);
      if (bytes && before ? bytes.equals(before.bytes) : bytes === before) return [];
      if (bytes && bytes.length > pageBytes) {
        throw new WikiError('too_large', `A page may have ${pageBytes} bytes.`, { resource: page, limit: pageBytes });
      }
      return [{ page, before: before?.bytes, after: bytes, resources: resources && [...resources] }];
    });
  }

  /** For each edit, its item as the whole write leaves it. */
  results(): (Found | undefined)[] {
    return this.#trails.map((trail) => {
      const snapshot = trail && this.#seen.get(trail.page);
      const place = snapshot && attempt(() => resolve(snapshot.root, trail.path, trail.as).place);
      return place && { place, pinned: trail.pinnedDepth === undefined ? undefined : place.chain()[trail.pinnedDepth] };
    });
  }

  #guardPage(place: Place, edit: Edit): void {
    const replaces = edit.op === 'set' || edit.op === 'remove' || (edit.op === 'update' && !isRecord(edit.data));
    if (!replaces || !this.context.guardPages || edit.ifMatch !== undefined) return;
    const resource = resourceOf(place);
    throw new WikiError(
      'version_required',
      `This would ${edit.op === 'remove' ? 'delete' : 'replace'} the whole page ${resource}. If you meant an item in it: ` +
        `clients drop "#" and what follows, so write it as %23 or ":". If you meant the page: send If-Match with its version, or *.`,
      { resource },
    );
  }

  #create(page: string, edit: SetEdit): void {
    if (edit.ifMatch !== undefined) {
      throw new WikiError('stale', `There is no page ${quote(page)} any more, so no version matches.`, {
        resource: page,
      });
    }
    const found = resolve(Snapshot.empty(page, this.context.limits.nesting, edit.encoding).root, [], edit.as);
    this.#record(found, applyEdit(found.place, edit), edit);
  }

  async #renamePage(old: Snapshot, to: string | undefined): Promise<void> {
    if (to === undefined) throw new WikiError('bad_request', 'Moving a page takes "to", its new name.');
    checkPageName(to);
    const taken = (await locate(this.#read, pageResource(to))).snapshot;
    if (taken && taken.page !== old.page)
      throw new WikiError('invalid', `There already is a page ${quote(taken.page)}.`, { resource: to });
    const snapshot = Snapshot.of(to, old.bytes, this.context.limits.nesting);
    if (!old.root.body.broken) requireParsed(snapshot.root, `Under the name ${quote(to)}, the page`);
    this.#put(old.page, undefined);
    this.#finish(this.#put(to, snapshot, snapshot.root));
  }

  async #move(place: Place, edit: MoveEdit): Promise<void> {
    const parent = parentOf(place);
    const anchor = String(edit.before ?? edit.after ?? '');
    // With no `to`, a sibling is looked for under the parent, or on the whole page if given as a resource string.
    const destination = edit.to ?? (anchor.includes('#') ? anchor.slice(0, anchor.indexOf('#') + 1) : undefined);
    const to = destination === undefined ? parent : await this.#find(destination, place.snapshot.page);
    const { left, moved } = located(place, () => move(place, parent, to, edit));
    this.#put(left.page, left, place);
    this.#finish(this.#put(moved.snapshot.page, moved.snapshot, moved), moved);
  }

  async #find(resource: string, from: string): Promise<Place> {
    const target = await locate(this.#read, resource, from);
    if (!target.snapshot) throw pageNotFound(target, await this.context.store.list());
    return resolve(target.snapshot.root, target.path).place;
  }

  async #revert(edit: RevertEdit): Promise<void> {
    const { store, limits } = this.context;
    const {
      page,
      path,
      snapshot: then,
    } = await locateAt(store.history, this.#read, edit.resource, edit.rev, limits.nesting);
    const now = await this.#read(page);
    const found = now && attempt(() => resolve(now.root, path, edit.as));
    if (found) checkConditions(found, edit);
    else if (edit.ifMatch !== undefined)
      throw new WikiError('stale', `${edit.resource} is gone, so no version matches.`);
    if (!now && (!then || path.length)) throw pageNotFound({ page, path }, await store.list());
    if (!now || !path.length) return this.#finish(this.#put(page, then), then?.root);
    const old = then && attempt(() => resolve(then.root, path, edit.as).place);
    // Where the item is on neither side, this throws the error that says why.
    const applied = restore(now, found?.place ?? (old ? undefined : resolve(now.root, path, edit.as).place), old);
    this.#finish(this.#put(page, applied.snapshot, applied.place ?? found?.place), applied.place);
  }

  #record({ place, pinned }: Found, applied: Applied, edit: Edit): void {
    const { page } = applied.snapshot;
    const changes = applied.snapshot !== place.snapshot || !this.#seen.get(page);
    if (changes) this.#put(page, applied.snapshot, applied.place ?? place);
    if (edit.op === 'rename') this.pages.get(page)?.resources?.add(resourceOf(place));
    const pinnedDepth = pinned && edit.op !== 'add' ? pinned.chain().length - 1 : undefined;
    const as = edit.op === 'add' && applied.place?.chain().every((step) => !step.view) ? undefined : edit.as;
    this.#trails.push(applied.place && { page, path: pathOf(applied.place), as, pinnedDepth });
  }

  #put(page: string, after: Snapshot | undefined, edited?: Place): string {
    const staged = this.pages.get(page) ?? { before: this.#seen.get(page), after, resources: new Set<string>() };
    staged.after = after;
    if (edited?.parent) staged.resources?.add(resourceOf(edited));
    else staged.resources = undefined;
    this.pages.set(page, staged);
    this.#seen.set(page, after);
    return page;
  }

  #finish(page: string, place = this.#seen.get(page)?.root): void {
    this.#trails.push(place && { page, path: pathOf(place), as: undefined, pinnedDepth: undefined });
  }
}
