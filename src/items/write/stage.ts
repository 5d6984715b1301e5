import { hasCode, type Problem, quote, WikiError } from '../../errors.js';
import { isRecord } from '../../formats/core/data.js';
import type { Limits } from '../../limits.js';
import { pageResource } from '../../resource/resource.js';
import { WikiSettings, whereToNameEncoding } from '../../settings/wiki-settings.js';
import { checkPageName } from '../../store/page-name.js';
import type { PageStore } from '../../store/page-store.js';
import { TimeSlice } from '../../time-slice.js';
import { locationOf, resourceOf } from '../address/canonical-address.js';
import { type Located, locate, pageNotFound, type ReadPage } from '../address/locate-page.js';
import { requireData } from '../address/problems.js';
import { doubtAbout, type Found, lookUp, resolve } from '../address/resolve.js';
import { locateAt } from '../history/item-history.js';
import type { NodePath } from '../model/node-path.js';
import { PageSnapshot, type ReadBytes } from '../model/page-snapshot.js';
import type { Edit, MoveEdit, RevertEdit, SetEdit } from './edit.js';
import { EditResults } from './edit-results.js';
import { type FormatChange, formatChangesBetween } from './format-changes.js';
import { type LinkUpdater, type Relocation, updatesLinks } from './link-updater.js';
import { type Applied, appliedTo, checkConditions, parentOf, withErrorsAt } from './ops/apply-edit.js';
import { Batch, type BatchResult } from './ops/batch.js';
import { sentBytes, withContentDecodedBy } from './ops/bytes/sent-bytes.js';
import { type BytesEdit, isBytesEdit, pageOfBytes } from './ops/bytes/set-bytes.js';
import { editColumnInSlices } from './ops/edit-column.js';
import { holderOf, requireMarkup, requireSoundReading, requireText } from './ops/guards.js';
import { applyEditWithoutStall, parsedAfter } from './ops/long-edit.js';
import { changeManyRows } from './ops/many-rows.js';
import { move } from './ops/move.js';
import { restore } from './ops/revert.js';
import { setWithParents } from './ops/set-parents.js';
import { leastLengthWritten, resultTooLarge } from './page-size.js';
import { StagedPages } from './staged-pages.js';
import { StagedStore } from './staged-store.js';

export interface StageContext {
  readonly store: PageStore;
  readonly limits: Limits;
  readonly read: ReadPage;
  /** The wiki's settings before the write; the defaults if absent. */
  readonly settings?: WikiSettings;
  /** Whether replacing or deleting a whole page needs a version. */
  readonly guardPages: boolean;
  readonly linkUpdater?: LinkUpdater;
}

/** A batch takes a few kilobytes for each of its edits. */
const mostEditsInBatch = 10_000;

/** One write before it is stored. Its edits are applied in memory, each to the result of those before. */
export class Stage {
  readonly pages: StagedPages;
  /** The references that edits with `updateLinks` could not keep. */
  readonly linkProblems: Problem[] = [];
  readonly #results = new EditResults((page) => this.pages.latest(page));
  /** The pages that were renamed, as they were before, by their new names. */
  readonly #renamed = new Map<string, PageSnapshot>();

  constructor(private readonly context: StageContext) {
    const spell = (name: string): string => context.store.spell?.(name) ?? name;
    const { read, limits, settings = WikiSettings.defaults } = context;
    this.pages = new StagedPages(read, limits.pageBytes, spell, settings);
  }

  readonly #readBytes: ReadBytes = (page, bytes) =>
    PageSnapshot.of(page, bytes, this.context.limits.nesting, this.pages.settings.rulesFor(page));

  /** Edits with `updateLinks` that follow one another form a run, whose links are rewritten once, at its end. */
  async applyAll(edits: readonly Edit[], timeSlice = new TimeSlice()): Promise<void> {
    for (let from = 0, to = 1; from < edits.length; to += 1) {
      const isLinked = updatesLinks(edits[from]);
      if (to < edits.length && updatesLinks(edits[to]) === isLinked) continue;
      if (isLinked) await this.#applyWithLinks(edits, from, to, timeSlice);
      else await this.#applyRun(edits, from, to, timeSlice);
      from = to;
    }
  }

  /** For each edit, its item as the whole write leaves it. */
  results(): (Found | undefined)[] {
    return Array.from({ length: this.#results.length }, (_, index) => this.#results.at(index));
  }

  /** As `results`, but other work passes meanwhile. */
  async resultsInSlices(): Promise<(Found | undefined)[]> {
    const timeSlice = new TimeSlice();
    const results: (Found | undefined)[] = [];
    for (let index = 0; index < this.#results.length; index += 1) {
      results.push(this.#results.at(index));
      if (timeSlice.isUsedUp) await timeSlice.yield();
    }
    return results;
  }

  /** The records that the write leaves in another format. */
  formatChanges(): FormatChange[] {
    return [...this.pages.edited].flatMap(([page, { before = this.#renamed.get(page), after }]) =>
      before && after ? formatChangesBetween(before, after) : [],
    );
  }

  /** Applies a range of the edits in batches. After a batch that fails, it tries one of half the length. */
  async #applyRun(edits: readonly Edit[], from: number, to: number, timeSlice: TimeSlice): Promise<void> {
    let longest = mostEditsInBatch;
    for (let next = from; next < to; ) {
      if (timeSlice.isUsedUp) await timeSlice.yield();
      const batch = await this.#gatherBatch(edits, next, Math.min(to, next + longest), timeSlice);
      if (batch && !(await this.#tryBatch(batch, timeSlice))) {
        longest = Math.floor(batch.length / 2);
        continue;
      }
      try {
        if (!batch) await this.#apply(edits[next] as Edit, timeSlice);
      } catch (thrown) {
        const error = isStringTooLong(thrown)
          ? resultTooLarge((edits[next] as Edit).resource, this.context.limits.pageBytes)
          : thrown;
        throw error instanceof WikiError && edits.length > 1 ? error.withFacts({ edit: next }) : error;
      }
      next += batch?.length ?? 1;
      longest = Math.min(2 * longest, mostEditsInBatch);
    }
  }

  async #applyWithLinks(edits: readonly Edit[], from: number, to: number, timeSlice: TimeSlice): Promise<void> {
    const { store, read, linkUpdater } = this.context;
    if (!linkUpdater) throw new WikiError('bad_request', 'This write cannot take "updateLinks".');
    const problems = await linkUpdater({
      edits: edits.slice(from, to),
      editedPages: () => [...this.pages.edited.keys()],
      freeze: () => {
        const edited = new Map([...this.pages.edited].map(([page, { after }]) => [page, after]));
        return new StagedStore(store, read, edited);
      },
      apply: (index, edit) => this.#relocate(edit ? edits.with(from + index, edit) : edits, from + index, timeSlice),
      applyAlso: async (more) => {
        const count = this.#results.length;
        await this.applyAll(more, timeSlice).catch((error) => {
          // The position of the edit would be taken for that of one of the caller's.
          if (error instanceof WikiError) delete error.facts.edit;
          throw error;
        });
        this.#results.truncate(count);
      },
      put: async (snapshot) => {
        await this.pages.read(snapshot.page);
        this.pages.put(snapshot.page, snapshot);
      },
    });
    for (const problem of problems) this.linkProblems.push(problem);
  }

  /** Applies one edit, and tells where it has taken its item. */
  async #relocate(edits: readonly Edit[], index: number, timeSlice: TimeSlice): Promise<Relocation | undefined> {
    const { op, resource, as } = edits[index] as Edit;
    const { snapshot, path } = await locate(this.pages.read, resource);
    await this.#applyRun(edits, index, index + 1, timeSlice);
    const isOfColumn = op === 'rename_column';
    const after = this.#results.at(-1)?.nodePath;
    const before = isOfColumn ? after : snapshot && lookUp(snapshot.root, path, as)?.nodePath;
    // Positions cannot tell what has become of the items inside one that is replaced.
    if (op === 'set' && ![before, after].every((item) => item?.node.kind === 'field' && item.body.shape === 'value')) {
      const detail = `With set, "updateLinks" is for one existing value, such as a row's key, and ${resource} is none.`;
      throw new WikiError('bad_request', detail, { resource });
    }
    return before && after && { from: before.position, to: after.position, isOfColumn };
  }

  /** The edits from `from` on that can be made together, if those are several. */
  async #gatherBatch(
    edits: readonly Edit[],
    from: number,
    to: number,
    timeSlice: TimeSlice,
  ): Promise<Batch | undefined> {
    if (to - from < 2) return undefined;
    let batch: Batch | undefined;
    try {
      for (let index = from; index < to; index += 1) {
        const edit = edits[index] as Edit;
        const { snapshot, path } = await locate(this.pages.read, edit.resource);
        batch ??= snapshot && new Batch(snapshot, this.context.limits.pageBytes);
        if (!batch || batch.page !== snapshot || !batch.tryToInclude(edit, path)) break;
        if (timeSlice.isUsedUp) await timeSlice.yield();
      }
    } catch (error) {
      if (!isRefusal(error)) throw error;
    }
    return batch && batch.length > 1 ? batch : undefined;
  }

  /** Applies all the edits of a batch and returns true, or applies none. */
  async #tryBatch(batch: Batch, timeSlice: TimeSlice): Promise<boolean> {
    let results: BatchResult[] | undefined;
    try {
      results = await batch.apply(timeSlice);
    } catch (error) {
      // Shorter batches would only come to the page's limit more slowly.
      const isPageFull =
        hasCode(error, 'too_large') && (error as WikiError).facts.limit === this.context.limits.pageBytes;
      if (isPageFull || !isRefusal(error)) throw error;
    }
    if (!results) return false;
    this.#results.noteRemoved(results.flatMap(({ edit, found }) => (edit.op === 'remove' ? found.nodePath : [])));
    for (const result of results) {
      this.#record(result.found, result, result.edit);
      if (timeSlice.isUsedUp) await timeSlice.yield();
    }
    return true;
  }

  async #apply(edit: Edit, timeSlice: TimeSlice): Promise<void> {
    if (edit.op === 'revert') return this.#revert(edit);
    const located = await locate(this.pages.read, edit.resource);
    const { page, path, snapshot } = located;
    const isWholePage = path.length === 0;
    if (edit.op === 'set' && edit.parents && !isWholePage && !(snapshot && lookUp(snapshot.root, path, edit.as))) {
      return this.#createWithParents(located, edit);
    }
    if (!snapshot) {
      if (edit.op === 'set' && isWholePage) return this.#create(this.pages.spell(page), edit, timeSlice);
      throw pageNotFound(located, await this.context.store.list());
    }
    const found = resolve(snapshot.root, path, edit.as);
    const target = found.nodePath;
    checkConditions(found, edit);
    const { pageBytes } = this.context.limits;
    if (leastLengthWritten(target, edit) > pageBytes) throw resultTooLarge(page, pageBytes);
    if (isWholePage) {
      if (this.context.guardPages) requireVersion(target, edit);
      if (isBytesEdit(edit)) return this.#putBytes(page, edit);
      if (edit.op === 'set' && edit.encoding?.doubt && this.#tryPutSentFile(page, edit)) return;
      if (edit.op === 'remove') return this.#putPage(page, undefined);
      if (edit.op === 'rename') return this.#renamePage(snapshot, edit.name);
      if (edit.op === 'move') return this.#renamePage(snapshot, edit.to);
    }
    if (isBytesEdit(edit)) {
      const resource = resourceOf(target);
      throw new WikiError('bad_request', `Only a whole page takes "bytes", and ${resource} is inside one.`, {
        resource,
      });
    }
    if (edit.op === 'move') return this.#move(target, edit);
    if (edit.op === 'add_column' || edit.op === 'rename_column' || edit.op === 'remove_column') {
      withErrorsAt(target, () => requireSoundReading(target, edit));
      const table = await editColumnInSlices(target, edit, timeSlice).catch((error) => {
        throw error instanceof WikiError ? error.withFacts(locationOf(target)) : error;
      });
      return this.#record(found, appliedTo(table), edit);
    }
    if (edit.op === 'patch' && edit.manyRows) {
      const list = await changeManyRows(target, edit.manyRows, pageBytes, timeSlice).catch((error) => {
        throw error instanceof WikiError ? error.withFacts(locationOf(target)) : error;
      });
      return this.#record(found, appliedTo(list), edit);
    }
    const applied = await applyEditWithoutStall(target, withContentDecodedBy(snapshot.rules, edit), timeSlice);
    if (edit.op === 'remove') this.#results.noteRemoved([target]);
    if (edit.op === 'add' && applied.item) this.#results.noteAdded(applied.item, edit.rows?.length ?? 1);
    this.#record(found, applied, edit);
  }

  async #create(page: string, edit: SetEdit, timeSlice: TimeSlice): Promise<void> {
    if (edit.ifMatch !== undefined) throw noVersionMatches(edit);
    if (isBytesEdit(edit)) return this.#putBytes(page, edit);
    if (this.#tryPutSentFile(page, edit)) return;
    const empty = PageSnapshot.empty(
      page,
      this.context.limits.nesting,
      this.pages.settings.rulesFor(page),
      edit.encoding,
    );
    const target = resolve(empty.root, [], edit.as).nodePath;
    const { snapshot, item: created = target } = await applyEditWithoutStall(target, edit, timeSlice);
    requireData(created, 'The new page');
    this.pages.put(page, snapshot);
    this.#results.push(created, edit.as);
  }

  #createWithParents({ page, path, snapshot }: Located, edit: SetEdit): void {
    if (edit.ifMatch !== undefined) throw noVersionMatches(edit);
    const name = this.pages.spell(page);
    const before =
      snapshot ?? PageSnapshot.empty(name, this.context.limits.nesting, this.pages.settings.rulesFor(name));
    const applied = setWithParents(before.root, path, withContentDecodedBy(before.rules, edit) as SetEdit);
    this.#record({ nodePath: before.root, pinned: undefined }, applied, edit);
  }

  /** Stores a page whose content arrived as a file that is not UTF-8, byte for byte. Answers whether it did. */
  #tryPutSentFile(page: string, edit: SetEdit): boolean {
    const bytes = sentBytes(edit);
    const snapshot = bytes && this.#readBytes(page, bytes);
    if (!snapshot || snapshot.isBinary) return false;
    const stored = resolve(snapshot.root, [], edit.as).nodePath;
    requireData(stored, 'The new page');
    this.pages.put(page, snapshot);
    this.#results.push(stored, edit.as);
    return true;
  }

  async #renamePage(old: PageSnapshot, to: string | undefined): Promise<void> {
    if (to === undefined) throw new WikiError('bad_request', 'Moving a page takes "to", its new name.');
    checkPageName(to);
    const { snapshot: taken } = await locate(this.pages.read, pageResource(to));
    if (taken && taken.page !== old.page) {
      throw new WikiError('invalid', `There already is a page ${quote(taken.page)}.`, { resource: to });
    }
    const name = this.pages.spell(to);
    if (name === old.page && name !== to) {
      const cause = `This disk ignores case, so ${quote(to)} is the page's name already.`;
      throw new WikiError('invalid', `${cause} Rename it by way of a third name.`, { resource: to });
    }
    // A name hints at a format, so a sound page may not parse under its new one.
    const snapshot = await parsedAfter(old, this.#readBytes(name, old.bytes));
    if (!old.encoding.doubt && !old.isBinary && !snapshot.isBinary && snapshot.source.text !== old.source.text) {
      const cause = `Under the name ${quote(to)}, the page would not be read as ${old.encoding.charset.name} any more.`;
      throw new WikiError('unrepresentable', `${cause} ${whereToNameEncoding}`, { resource: to });
    }
    if (!old.root.body.problems.length) requireData(snapshot.root, `Under the name ${quote(to)}, the page`);
    this.#renamed.set(name, old);
    this.pages.rename(old.page, snapshot);
    this.#results.push(snapshot.root);
  }

  async #move(item: NodePath, edit: MoveEdit): Promise<void> {
    const parent = parentOf(item);
    let destination = (await this.#findDestination(edit, item.snapshot.page)) ?? parent;
    // A destination has no `as` of its own, so one whose format is in doubt takes that of the edit.
    if (edit.as && !destination.askedFormat && holderOf(destination).foreignSign()) {
      destination = destination.readAs(edit.as);
    }
    const { left, moved } = withErrorsAt(item, () => {
      requireSoundReading(item, { op: 'remove', resource: edit.resource });
      requireText(destination);
      if (!destination.askedFormat) requireMarkup(destination);
      return move(item, parent, destination, edit);
    });
    this.pages.put(left.page, left, item);
    this.pages.put(moved.snapshot.page, moved.snapshot, moved);
    this.#results.noteMoved(item, moved);
    this.#results.push(moved);
  }

  /** The item that `to` names, or else the page of a sibling that is given as a resource string. */
  async #findDestination({ to, before, after }: MoveEdit, fromPage: string): Promise<NodePath | undefined> {
    const sibling = String(before ?? after ?? '');
    const hash = sibling.indexOf('#');
    if (to === undefined && hash < 0) return undefined;
    const located = await locate(this.pages.read, to ?? sibling.slice(0, hash + 1), fromPage);
    if (!located.snapshot) throw pageNotFound(located, await this.context.store.list());
    return resolve(located.snapshot.root, located.path).nodePath;
  }

  async #revert(edit: RevertEdit): Promise<void> {
    const { store } = this.context;
    const storedName = (name: string): string => this.pages.storedName(name) ?? name;
    const located = await locateAt(store.history, this.pages.read, edit.resource, edit.rev, this.#readBytes, {
      storedName,
    });
    const { page, path, snapshot: past } = located;
    const present = await this.pages.read(page);
    const found = present && lookUp(present.root, path, edit.as);
    if (found) checkConditions(found, edit);
    else if (edit.ifMatch !== undefined) throw noVersionMatches(edit);

    if (!present && !past) throw pageNotFound(located, await store.list());
    if (!path.length) return this.#putPage(page, past);
    if (!present) {
      const detail = `The page ${quote(page)} was deleted. Revert the whole page.`;
      throw new WikiError('not_found', detail, { resource: edit.resource, candidates: [pageResource(page)] });
    }

    requireText(present.root);
    const old = past && lookUp(past.root, path, edit.as)?.nodePath;
    const doubt = past && !old && doubtAbout(past.root, path, edit.as);
    if (doubt) {
      const cause = `${edit.resource} cannot be read as of revision ${edit.rev}, so revert to another.`;
      throw new WikiError(doubt.code, `${cause} ${doubt.message}`, { resource: edit.resource });
    }
    // Where the item is on neither side, `resolve` throws the error that says why.
    const current = found ?? (old ? undefined : resolve(present.root, path, edit.as));
    const isByPosition = path.some((segment) => segment.type === 'position');
    const applied = restore(present, current?.nodePath, { page: past, item: old }, isByPosition);
    const { item } = applied;
    if (current && !item) this.#results.noteRemoved([current.nodePath]);
    const lengthBefore = item?.parent?.in(present)?.body.children.length ?? Infinity;
    if (item?.parent && item.parent.body.children.length > lengthBefore) this.#results.noteAdded(item, 1);
    this.#record(current ?? { nodePath: present.root, pinned: undefined }, applied, edit);
  }

  /** Stages the result of an edit inside a page. */
  #record({ nodePath: target, pinned }: Found, { snapshot, item }: Applied, edit: Edit): void {
    // History lists a renamed item under both its names.
    const edited = edit.op === 'rename' && item ? [target, item] : [item ?? target];
    if (snapshot !== target.snapshot) this.pages.put(snapshot.page, snapshot, ...edited);
    this.#results.push(item, item?.askedFormat && edit.as, edit.op === 'add' ? undefined : pinned);
  }

  async #putBytes(page: string, edit: BytesEdit): Promise<void> {
    this.#putPage(page, await parsedAfter(this.pages.latest(page), pageOfBytes(page, edit, this.#readBytes)));
  }

  #putPage(page: string, snapshot: PageSnapshot | undefined): void {
    this.pages.put(page, snapshot);
    this.#results.push(snapshot?.root);
  }
}

/** A refusal in a batch comes again when its edit is made alone, and then it names that edit. */
const isRefusal = (error: unknown): boolean =>
  (error instanceof WikiError && error.code !== 'unavailable') || isStringTooLong(error);

const isStringTooLong = (error: unknown): boolean =>
  error instanceof RangeError && error.message === 'Invalid string length';

const noVersionMatches = ({ resource }: Edit): WikiError =>
  new WikiError('stale', `${resource} does not exist, so no version matches.`, { resource });

/** A client that drops the `#` of an address would otherwise replace or delete a page by mistake. */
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
