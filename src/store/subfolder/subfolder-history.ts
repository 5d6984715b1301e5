import { WikiError } from '../../errors.js';
import type { PageHistory, PageRename, PageRevision, StoredChange } from '../page-store.js';
import type { Subfolder } from './subfolder.js';

const changesPerRead = 1000;

/** The part of a wiki's history that concerns one folder. Revisions keep their numbers, so there are gaps. */
export class SubfolderHistory implements PageHistory {
  constructor(
    private readonly whole: PageHistory,
    private readonly folder: Subfolder,
  ) {}

  last(): Promise<number> {
    return this.whole.last();
  }

  pruned(): Promise<number> {
    return this.whole.pruned();
  }

  async readAt(page: string, rev: number): Promise<Buffer | undefined> {
    return this.whole.readAt(this.folder.toOuter(page), rev);
  }

  async existenceAt(rev: number, present: readonly string[]): Promise<Map<string, boolean>> {
    const existence = new Map<string, boolean>();
    for (const [outer, existed] of await this.whole.existenceAt(rev, this.#prefixed(present))) {
      const page = this.#shownName(outer);
      if (page !== undefined) existence.set(page, existed);
    }
    return existence;
  }

  async *revisions(page: string, before?: number): AsyncGenerator<PageRevision> {
    for await (const revision of this.whole.revisions(this.folder.toOuter(page), before)) yield* this.#shown(revision);
  }

  async changesSince(since: number, limit: number): Promise<StoredChange[]> {
    const changes: StoredChange[] = [];
    // The first read is no longer than was asked for, since it is often enough.
    for (let from = since, count = limit; changes.length < Math.max(limit, 1); count = changesPerRead) {
      const read = await this.whole.changesSince(from, count);
      const newest = read.at(-1);
      if (!newest) break;
      for (const change of read) {
        const previous = changes.at(-1);
        if (previous && changes.length >= limit && change.rev > previous.rev) return changes;
        changes.push(...this.#shown(change));
      }
      from = newest.rev;
    }
    return changes;
  }

  async *changesBefore(before: number, prefix: string): AsyncGenerator<StoredChange> {
    for await (const change of this.whole.changesBefore(before, this.folder.prefix + prefix))
      yield* this.#shown(change);
  }

  async isPartlyHidden(rev: number): Promise<boolean> {
    const changes = await this.whole.changesSince(rev - 1, 1);
    return changes.some((change) => change.rev === rev && this.#shownName(change.page) === undefined);
  }

  catchUp(pages: readonly string[]): Promise<void> {
    return this.whole.catchUp(this.#prefixed(pages));
  }

  /** A page that was moved into the folder counts as created, and one that was moved out as deleted. */
  async renames(since: number, upTo?: number): Promise<PageRename[]> {
    return (await this.whole.renames(since, upTo)).flatMap((rename) => {
      const from = this.#shownName(rename.from);
      const to = this.#shownName(rename.to);
      return from === undefined || to === undefined ? [] : [{ rev: rename.rev, from, to }];
    });
  }

  async nameChanges(page: string, since: number, before: number): Promise<Pick<StoredChange, 'rev' | 'action'>[]> {
    return this.whole.nameChanges(this.folder.toOuter(page), since, before);
  }

  upTo(rev: number): PageHistory {
    return new SubfolderHistory(this.whole.upTo(rev), this.folder);
  }

  async prune(): Promise<number> {
    throw new WikiError(
      'forbidden',
      "This folder shares the history of the wiki above it. Prune from that wiki's top.",
    );
  }

  #prefixed(pages: readonly string[]): string[] {
    return pages.map((page) => this.folder.prefix + page);
  }

  #shownName(outer: string): string | undefined {
    const page = this.folder.toInner(outer);
    return page !== undefined && this.folder.reaches(page) ? page : undefined;
  }

  /** The change under the folder's own names, or nothing if it lies outside. */
  #shown<T extends StoredChange>(change: T): T[] {
    const page = this.#shownName(change.page);
    return page === undefined ? [] : [{ ...change, page, resources: this.folder.toInnerResources(change.resources) }];
  }
}
