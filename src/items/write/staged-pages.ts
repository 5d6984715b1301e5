import { parseSettings } from '../../settings/parse-settings.js';
import { settingsPage, type WikiSettings } from '../../settings/wiki-settings.js';
import type { PageChange } from '../../store/page-store.js';
import { resourceOf } from '../address/canonical-address.js';
import type { ReadPage } from '../address/locate-page.js';
import type { NodePath } from '../model/node-path.js';
import type { PageSnapshot } from '../model/page-snapshot.js';
import { withErrorsAt } from './ops/apply-edit.js';
import { resultTooLarge } from './page-size.js';

/** A write that edits more items of a page is noted as an edit of the whole page. */
const mostResources = 10_000;

/** A page as a write found it and as it leaves it. */
export interface EditedPage {
  readonly before: PageSnapshot | undefined;
  after: PageSnapshot | undefined;
  /** The items edited; absent once the page was edited as a whole. */
  resources: Set<string> | undefined;
}

/** The pages as one write sees them: each as it was when first asked for, plus the write's own edits. */
export class StagedPages {
  readonly edited = new Map<string, EditedPage>();
  readonly #latest = new Map<string, PageSnapshot | undefined>();
  /** For each name that has lost its page in this write: the stored name of the page that has it now, if any. */
  readonly #storedNames = new Map<string, string | undefined>();
  #settings: WikiSettings;

  constructor(
    private readonly readStored: ReadPage,
    private readonly mostBytes: number,
    /** The store's own spelling of a page's name. */
    readonly spell: (name: string) => string,
    settings: WikiSettings,
  ) {
    this.#settings = settings;
  }

  /** The wiki's settings, as the write has left them so far. */
  get settings(): WikiSettings {
    return this.#settings;
  }

  readonly read: ReadPage = async (name) => {
    const page = this.spell(name);
    if (!this.#latest.has(page)) this.#latest.set(page, await this.readStored(page));
    const snapshot = this.#latest.get(page)?.under(this.#settings.rulesFor(page));
    this.#latest.set(page, snapshot);
    return snapshot;
  };

  /** A page that has been read or put. */
  latest(page: string): PageSnapshot | undefined {
    return this.#latest.get(page);
  }

  /** @param items the items that were edited, or none if the page was edited as a whole */
  put(page: string, after: PageSnapshot | undefined, ...items: NodePath[]): void {
    // No encoding takes less than a byte a character, so a page that keeps growing is stopped before it is encoded.
    if (after && after.source.text.length > this.mostBytes) throw resultTooLarge(page, this.mostBytes);
    const edited = this.edited.get(page) ?? { before: this.#latest.get(page), after, resources: new Set<string>() };
    edited.after = after;
    if (!items.length || items.some((item) => !item.parent)) edited.resources = undefined;
    for (const item of items) edited.resources?.add(resourceOf(item));
    if (edited.resources && edited.resources.size > mostResources) edited.resources = undefined;
    this.edited.set(page, edited);
    this.#latest.set(page, after);
    if (!after) this.#storedNames.set(page, undefined);
    if (page === settingsPage) this.#settings = parseSettings(after?.bytes, this.#settings);
  }

  /** Takes a page away from the name `from`, and puts it under the name of `renamed`. */
  rename(from: string, renamed: PageSnapshot): void {
    const storedName = this.storedName(from);
    this.put(from, undefined);
    this.put(renamed.page, renamed);
    this.#storedNames.set(renamed.page, storedName);
  }

  /**
   * The name that a page had before this write. It is `undefined` for a page that the write made under a freed name.
   */
  storedName(page: string): string | undefined {
    return this.#storedNames.has(page) ? this.#storedNames.get(page) : page;
  }

  /** What the store is to do. Encoding happens here, and may still refuse the write. */
  changes(): PageChange[] {
    return [...this.edited].flatMap(([page, { before, after, resources }]) => {
      const bytes = after && withErrorsAt(after.root, () => after.bytes);
      const isUnchanged = bytes && before ? bytes.equals(before.bytes) : !bytes && !before;
      if (isUnchanged) return [];
      if (bytes && bytes.length > this.mostBytes) throw resultTooLarge(page, this.mostBytes);
      const from = this.#storedNames.get(page);
      const isRenamed = from !== undefined && from !== page && this.edited.get(from)?.before !== undefined;
      const change = { page, before: before?.bytes, after: bytes, resources: resources && [...resources] };
      return [isRenamed ? { ...change, renamedFrom: from } : change];
    });
  }
}
