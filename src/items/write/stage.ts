import { quote, WikiError } from '../../errors.js';
import { isRecord } from '../../formats/core/data.js';
import type { Format } from '../../formats/registry.js';
import type { Limits } from '../../limits.js';
import { pageResource } from '../../resource/resource.js';
import type { Segment } from '../../resource/segment.js';
import { checkPageName } from '../../store/page-name.js';
import type { PageStore } from '../../store/page-store.js';
import { TimeSlice } from '../../time-slice.js';
import { pathOf, resourceOf } from '../address/canonical-address.js';
import { locate, pageNotFound, type ReadPage } from '../address/locate-page.js';
import { requireData } from '../address/problems.js';
import { type Found, lookUp, resolve } from '../address/resolve.js';
import { locateAt } from '../history/item-history.js';
import type { NodePath } from '../model/node-path.js';
import { PageSnapshot } from '../model/page-snapshot.js';
import type { Edit, MoveEdit, PageEdit, RevertEdit, SetEdit } from './edit.js';
import { type Applied, applyEdit, checkConditions, located, parentOf } from './ops/apply-edit.js';
import { applyBatch, type BatchedEdit } from './ops/batch.js';
import { foreignSignAt, requireMarkup, requireSoundReading } from './ops/guards.js';
import { move } from './ops/move.js';
import { restore } from './ops/revert.js';
import { StagedPages } from './staged-pages.js';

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
  readonly pages: StagedPages;
  readonly #trails: (Trail | undefined)[] = [];

  constructor(private readonly context: StageContext) {
    this.pages = new StagedPages(context.read, context.limits.pageBytes, (name) => context.store.spell?.(name) ?? name);
  }

  /** Edits that cannot be made together are halved until they can, or stand alone. */
  async applyAll(edits: readonly Edit[], timeSlice = new TimeSlice()): Promise<void> {
    const applyRun = async (from: number, to: number): Promise<void> => {
      if (timeSlice.isUsedUp) await timeSlice.yield();
      if (to - from > 1) {
        if (await this.#applyTogether(edits.slice(from, to))) return;
        await applyRun(from, (from + to) >>> 1);
        return applyRun((from + to) >>> 1, to);
      }
      try {
        await this.#apply(edits[from] as Edit);
      } catch (error) {
        throw error instanceof WikiError && edits.length > 1 ? error.withFacts({ edit: from }) : error;
      }
    };
    if (edits.length) await applyRun(0, edits.length);
  }

  /** For each edit, its item as the whole write leaves it. */
  results(): (Found | undefined)[] {
    return this.#trails.map((trail) => {
      const snapshot = trail && this.pages.latest(trail.page);
      const place = snapshot && lookUp(snapshot.root, trail.path, trail.as)?.place;
      return place && { place, pinned: trail.pinnedDepth === undefined ? undefined : place.chain()[trail.pinnedDepth] };
    });
  }

  async #applyTogether(edits: readonly Edit[]): Promise<boolean> {
    let outcomes: ReturnType<typeof applyBatch>;
    try {
      const steps: BatchedEdit[] = [];
      let page: PageSnapshot | undefined;
      for (const edit of edits) {
        const { snapshot, path } = await locate(this.pages.read, edit.resource);
        page ??= snapshot;
        if (!snapshot || snapshot !== page) return false;
        steps.push({ edit, path });
      }
      const applied = page && applyBatch(page, steps);
      for (const [index, { found }] of applied?.entries() ?? [])
        requireSoundReading(found.place, edits[index] as PageEdit);
      outcomes = applied;
    } catch (error) {
      if (!(error instanceof WikiError) || error.code === 'unavailable') throw error;
    }
    for (const [index, { found, ...applied }] of outcomes?.entries() ?? [])
      this.#record(found, applied, edits[index] as Edit);
    return outcomes !== undefined;
  }

  async #apply(edit: Edit): Promise<void> {
    if (edit.op === 'revert') return this.#revert(edit);
    const target = await locate(this.pages.read, edit.resource);
    if (!target.snapshot) {
      if (edit.op === 'set' && !target.path.length) return this.#create(this.pages.spell(target.page), edit);
      throw pageNotFound(target, await this.context.store.list());
    }
    const found = resolve(target.snapshot.root, target.path, edit.as);
    const { place } = found;
    checkConditions(found, edit);
    if (!target.path.length) {
      if (this.context.guardPages) requireVersion(place, edit);
      if (edit.op === 'remove') return this.#putPage(target.page, undefined);
      if (edit.op === 'rename') return this.#renamePage(target.snapshot, edit.name);
      if (edit.op === 'move') return this.#renamePage(target.snapshot, edit.to);
    }
    if (edit.op === 'move') return this.#move(place, edit);
    this.#record(found, applyEdit(place, edit), edit);
  }

  #create(page: string, edit: SetEdit): void {
    if (edit.ifMatch !== undefined) throw gone(edit);
    const { place } = resolve(PageSnapshot.empty(page, this.context.limits.nesting, edit.encoding).root, [], edit.as);
    const { snapshot, place: created = place } = applyEdit(place, edit);
    requireData(created, 'The new page');
    this.pages.put(page, snapshot);
    this.#leave(created, edit.as);
  }

  async #renamePage(old: PageSnapshot, to: string | undefined): Promise<void> {
    if (to === undefined) throw new WikiError('bad_request', 'Moving a page takes "to", its new name.');
    checkPageName(to);
    const taken = (await locate(this.pages.read, pageResource(to))).snapshot;
    if (taken && taken.page !== old.page)
      throw new WikiError('invalid', `There already is a page ${quote(taken.page)}.`, { resource: to });
    const name = this.pages.spell(to);
    if (name === old.page && name !== to) {
      const detail = `This disk ignores case, so ${quote(to)} is the page's name already. Rename it by way of a third name.`;
      throw new WikiError('invalid', detail, { resource: to });
    }
    const snapshot = PageSnapshot.of(name, old.bytes, this.context.limits.nesting);
    if (!old.root.body.problems.length) requireData(snapshot.root, `Under the name ${quote(to)}, the page`);
    this.pages.put(old.page, undefined);
    this.#putPage(name, snapshot);
  }

  async #move(place: NodePath, edit: MoveEdit): Promise<void> {
    const parent = parentOf(place);
    const anchor = String(edit.before ?? edit.after ?? '');
    // With no `to`, a sibling is looked for under the parent, or on the whole page if given as a resource string.
    const destination = edit.to ?? (anchor.includes('#') ? anchor.slice(0, anchor.indexOf('#') + 1) : undefined);
    let to = destination === undefined ? parent : await this.#find(destination, place.snapshot.page);
    // A destination has no `as` of its own, so one whose format is in doubt is read in the format of the edit.
    if (edit.as && !to.askedFormat && foreignSignAt(to)) to = to.readAs(edit.as);
    const { left, moved } = located(place, () => {
      requireSoundReading(place, { op: 'remove', resource: edit.resource });
      if (!to.askedFormat) requireMarkup(to);
      return move(place, parent, to, edit);
    });
    this.pages.put(left.page, left, place);
    this.pages.put(moved.snapshot.page, moved.snapshot, moved);
    this.#leave(moved);
  }

  async #find(resource: string, from: string): Promise<NodePath> {
    const target = await locate(this.pages.read, resource, from);
    if (!target.snapshot) throw pageNotFound(target, await this.context.store.list());
    return resolve(target.snapshot.root, target.path).place;
  }

  async #revert(edit: RevertEdit): Promise<void> {
    const { store, limits } = this.context;
    const past = await locateAt(store.history, this.pages.read, edit.resource, edit.rev, limits.nesting);
    const { page, path, snapshot: then } = past;
    const now = await this.pages.read(page);
    const found = now && lookUp(now.root, path, edit.as);
    if (found) checkConditions(found, edit);
    else if (edit.ifMatch !== undefined) throw gone(edit);
    if (!now && !then) throw pageNotFound(past, await store.list());
    if (!now && path.length) {
      const detail = `The page ${quote(page)} was deleted. Revert the whole page.`;
      throw new WikiError('not_found', detail, { resource: edit.resource, candidates: [pageResource(page)] });
    }
    if (!now || !path.length) return this.#putPage(page, then);

    const old = then && lookUp(then.root, path, edit.as)?.place;
    // Where the item is on neither side, this throws the error that says why.
    const current = found ?? (old ? undefined : resolve(now.root, path, edit.as));
    const isByPosition = path.some((segment) => segment.type === 'position');
    const applied = restore(now, current?.place, { page: then, item: old }, isByPosition);
    this.#record(current ?? { place: now.root, pinned: undefined }, applied, edit);
  }

  #record({ place, pinned }: Found, { snapshot, place: now }: Applied, edit: Edit): void {
    const items = edit.op === 'rename' && now ? [place, now] : [now ?? place];
    if (snapshot !== place.snapshot) this.pages.put(snapshot.page, snapshot, ...items);
    this.#leave(now, now?.askedFormat && edit.as, edit.op === 'add' ? undefined : pinned);
  }

  #putPage(page: string, snapshot: PageSnapshot | undefined): void {
    this.pages.put(page, snapshot);
    this.#leave(snapshot?.root);
  }

  #leave(place: NodePath | undefined, as?: Format, pinned?: NodePath): void {
    const pinnedDepth = pinned && pinned.chain().length - 1;
    this.#trails.push(place && { page: place.snapshot.page, path: pathOf(place), as, pinnedDepth });
  }
}

const gone = ({ resource }: Edit): WikiError =>
  new WikiError('stale', `${resource} does not exist, so no version matches.`, { resource });

function requireVersion(page: NodePath, edit: Edit): void {
  const replaces =
    edit.op === 'set' ||
    edit.op === 'remove' ||
    (edit.op === 'update' && !isRecord(edit.data)) ||
    (edit.op === 'patch' && edit.operations.some(({ op, path }) => path === '' && op !== 'test'));
  if (!replaces || edit.ifMatch !== undefined) return;
  const resource = resourceOf(page);
  const detail = [
    `This would ${edit.op === 'remove' ? 'delete' : 'replace'} the whole page ${resource}.`,
    'If you meant an item in it: clients drop "#" and what follows, so write it as %23 or ":".',
    'If you meant the page: send If-Match with its version, or *.',
  ];
  throw new WikiError('version_required', detail.join(' '), { resource });
}
