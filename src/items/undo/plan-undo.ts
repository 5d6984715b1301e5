import { isAscii } from 'node:buffer';
import { counted } from '../../counted.js';
import { type Problem, quote, WikiError } from '../../errors.js';
import { pageResource, resourceOfPage } from '../../resource/resource.js';
import { parseSettings } from '../../settings/parse-settings.js';
import { settingsPage, type WikiSettings } from '../../settings/wiki-settings.js';
import { sameBytes } from '../../store/history/stored-snapshot.js';
import type { PageHistory } from '../../store/page-store.js';
import { TimeSlice } from '../../time-slice.js';
import type { ReadPage } from '../address/locate-page.js';
import { followRenames } from '../history/follow-renames.js';
import { changesOf } from '../history/read-revision.js';
import { mergePagesOffLoop } from '../merge/merge-pages.js';
import type { PageSnapshot, ReadBytes } from '../model/page-snapshot.js';
import type { Edit } from '../write/edit.js';
import { pageSteps } from './page-steps.js';

/** What an undo reads. */
export interface UndoContext {
  readonly history: PageHistory;
  /** Reads a page as it is now, with any edit on disk that history has yet to see. */
  readonly read: ReadPage;
  readonly readBytes: ReadBytes;
}

/** How many conflicts an error names in its message, and how many it lists in its facts. */
const mostConflicts = { named: 10, listed: 1000 };

/**
 * The edits that take a revision back, and keep what was edited since.
 * @throws WikiError `stale` with the `conflicts`, if a later edit is in the way
 */
export async function planUndo(context: UndoContext, rev: number): Promise<Edit[]> {
  const { history } = context;
  const changes = await changesOf(history, rev);
  if (await history.isPartlyHidden?.(rev)) {
    const detail = `Revision ${rev} also changed pages outside this folder. Undo it from the top of the wiki.`;
    throw new WikiError('forbidden', detail);
  }
  const steps = pageSteps(changes, await history.renames(rev - 1, rev));
  const found = changes[0].origin === 'disk' ? steps.find(({ from }) => from === undefined)?.to : undefined;
  if (found !== undefined) {
    const cause = `Revision ${rev} only records that ${quote(found)} was found on disk`;
    const detail = `${cause}, so undoing it would delete that file. If you mean that, remove the page.`;
    throw new WikiError('invalid', detail, { resource: resourceOfPage(found) });
  }

  // A file may have been moved on disk, which history learns only now.
  const pages = steps.flatMap(({ to }) => to ?? []);
  await history.catchUp(pages);
  const plan = new UndoPlan(context, rev, followRenames(pages, await history.renames(rev)));
  const timeSlice = new TimeSlice();
  for (const { from, to } of steps) {
    if (timeSlice.isUsedUp) await timeSlice.yield();
    if (from === undefined) await plan.undoCreation(to);
    else if (to === undefined) await plan.undoDeletion(from);
    else await plan.undoChange(from, to);
  }
  return plan.toEdits();
}

/** A page that is to have a name again. */
interface Arrival {
  readonly page: string;
  readonly bytes: Buffer;
  /** The name that it has now, if it exists. */
  readonly presentName?: string;
}

/** Gathers what an undo does, and its conflicts, one page at a time. */
class UndoPlan {
  readonly #changes: Edit[] = [];
  readonly #removals: string[] = [];
  readonly #arrivals: Arrival[] = [];
  readonly #conflicts: Problem[] = [];
  #pastSettings: Promise<WikiSettings[]> | undefined;

  /** @param presentNames the names that pages have now, by those that the revision left them with */
  constructor(
    private readonly context: UndoContext,
    private readonly rev: number,
    private readonly presentNames: ReadonlyMap<string, string>,
  ) {}

  async undoCreation(page: string): Promise<void> {
    const present = await this.#readPresent(page);
    if (!present) return;
    if (present.page !== page) return this.#conflict(page, renamedSince(present));
    if (!present.bytes.equals(await this.#readAt(page, this.rev))) {
      return this.#conflict(page, 'The revision created this page, and it has been edited since.');
    }
    this.#removals.push(page);
  }

  async undoDeletion(page: string): Promise<void> {
    this.#arrivals.push({ page, bytes: await this.#readAt(page, this.rev - 1) });
  }

  /** Undoes an edit of a page, its rename, or both. */
  async undoChange(from: string, to: string): Promise<void> {
    const before = await this.#readAt(from, this.rev - 1);
    const present = await this.#readPresent(to);
    if (!present) {
      const isBack = sameBytes((await this.context.read(from))?.bytes, before);
      return isBack ? undefined : this.#conflict(to, 'The page has been deleted since.');
    }
    const needsOldName = from !== to && present.page !== from;
    if (needsOldName && present.page !== to) return this.#conflict(to, renamedSince(present));

    const after = await this.#readAt(to, this.rev);
    let bytes = before;
    if (before.equals(after)) bytes = present.bytes;
    else if (!present.bytes.equals(after) && !present.bytes.equals(before)) {
      bytes = await this.#merge(from, present, before, after);
    }
    if (needsOldName) this.#arrivals.push({ page: from, bytes, presentName: to });
    else this.#changes.push({ op: 'set', resource: pageResource(present.page), bytes });
  }

  /** @throws WikiError `stale` if there are conflicts */
  async toEdits(): Promise<Edit[]> {
    const leaving = new Set([...this.#removals, ...this.#arrivals.flatMap(({ presentName }) => presentName ?? [])]);
    const removals = [...this.#removals];
    const arrivals: Edit[] = [];
    for (const { page, bytes, presentName } of this.#arrivals) {
      const occupant = await this.context.read(page);
      if (occupant && !leaving.has(page)) {
        const isBack = presentName === undefined && occupant.bytes.equals(bytes);
        if (!isBack) this.#conflict(page, 'Another page has been given this name since.');
      } else if (presentName !== undefined && !occupant && (await this.#canRename(presentName, page, bytes))) {
        // A rename keeps the page's history, and frees the name for the arrivals, which come later.
        const resource = pageResource(presentName);
        this.#changes.push({ op: 'set', resource, bytes }, { op: 'rename', resource, name: page });
      } else {
        if (presentName !== undefined) removals.push(presentName);
        arrivals.push({ op: 'set', resource: pageResource(page), bytes, createOnly: true });
      }
    }
    if (this.#conflicts.length > 0) throw conflictError(this.rev, this.#conflicts);
    return [
      ...removals.map((page): Edit => ({ op: 'remove', resource: pageResource(page) })),
      ...this.#changes,
      ...arrivals,
    ];
  }

  /** @param oldName the name that the page had before the revision */
  async #merge(oldName: string, present: PageSnapshot, before: Buffer, after: Buffer): Promise<Buffer> {
    const { history, readBytes } = this.context;
    // All three texts are read under the present settings, which could garble what comes back.
    this.#pastSettings ??= Promise.all(
      [this.rev - 1, this.rev].map(async (rev) => parseSettings(await history.readAt(settingsPage, rev))),
    );
    const pastCharsets = (await this.#pastSettings).map((settings) => settings.rulesFor(oldName).charset);
    if (!isAscii(before) && pastCharsets.some((charset) => charset !== present.rules.charset)) {
      const detail = `The page has been edited since, and ${settingsPage} has not always given it the same encoding.`;
      this.#conflict(present.page, detail);
      return present.bytes;
    }
    const { bytes, conflicts } = await mergePagesOffLoop({
      base: readBytes(present.page, after),
      ours: present,
      theirs: readBytes(present.page, before),
    });
    for (const { resource, detail } of conflicts) this.#conflicts.push({ code: 'stale', resource, detail });
    return bytes;
  }

  /**
   * Whether a `rename` edit would be accepted, which needs the page to read the same under its new name. If not, the
   * undo must restore the name in another way.
   */
  async #canRename(from: string, to: string, bytes: Buffer): Promise<boolean> {
    const renamed = this.context.readBytes(to, bytes);
    await renamed.parseInSlices();
    return (
      renamed.root.body.problems.length === 0 && renamed.source.text === this.context.readBytes(from, bytes).source.text
    );
  }

  /** The page that the revision left under this name, as it is now, under whatever name. */
  async #readPresent(page: string): Promise<PageSnapshot | undefined> {
    const name = this.presentNames.get(page);
    return name === undefined ? undefined : this.context.read(name);
  }

  /** Reads a page that is known to have existed then. */
  async #readAt(page: string, rev: number): Promise<Buffer> {
    const bytes = await this.context.history.readAt(page, rev);
    if (!bytes) throw new WikiError('not_found', `History lacks ${quote(page)} as of revision ${rev}.`);
    return bytes;
  }

  #conflict(page: string, detail: string): void {
    this.#conflicts.push({ code: 'stale', resource: resourceOfPage(page), detail });
  }
}

const renamedSince = ({ page }: PageSnapshot): string => `The page has been renamed to ${quote(page)} since.`;

function conflictError(rev: number, conflicts: readonly Problem[]): WikiError {
  const lines = conflicts.slice(0, mostConflicts.named).map(({ resource, detail }) => `${resource}: ${detail}`);
  if (conflicts.length > lines.length) lines.push(`And ${counted(conflicts.length - lines.length, 'more conflict')}.`);
  const finding = `Revision ${rev} conflicts with later edits, so nothing was stored. Undo those first, or revert the items.`;
  return new WikiError('stale', [finding, ...lines].join('\n  '), {
    resource: conflicts[0]?.resource,
    conflicts: conflicts.slice(0, mostConflicts.listed),
  });
}
