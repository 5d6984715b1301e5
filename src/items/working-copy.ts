import type { Format } from '../formats/registry.js';
import { pathOf, resourceOf } from './address/canonical-address.js';
import { type Found, lookUp } from './address/resolve.js';
import type { NodePath } from './model/node-path.js';
import type { PageSnapshot } from './model/page-snapshot.js';
import { address, type DraftEdit, replay } from './write/draft.js';
import type { PageEdit } from './write/edit.js';
import { applyEdit } from './write/ops/apply-edit.js';

/** Stores edits of one page, and answers with that page as it is stored. */
export type StoreEdits = (
  edits: readonly PageEdit[],
) => Promise<{ revision: number | null; snapshot: PageSnapshot | undefined }>;

/**
 * The state behind an `Item`: where it stands in a snapshot of its page, and the edits that were
 * made to it in memory. An edit is first the item's own, is then pushed up to the page, and is
 * stored from there.
 */
export class WorkingCopy {
  #found: Found;
  #parent: WorkingCopy | undefined;
  #resource: string | undefined;
  /** The edits that have not been pushed up to the page. On a page, those that are not yet stored. */
  readonly #pending: PageEdit[] = [];

  constructor(found: Found, parent?: WorkingCopy) {
    this.#found = found;
    this.#parent = parent;
  }

  get found(): Found {
    return this.#found;
  }

  get nodePath(): NodePath {
    return this.#found.nodePath;
  }

  get resource(): string {
    this.#resource ??= resourceOf(this.nodePath);
    return this.#resource;
  }

  get parent(): WorkingCopy | undefined {
    const { parent } = this.nodePath;
    this.#parent ??= parent && new WorkingCopy({ nodePath: parent, pinned: undefined });
    return this.#parent;
  }

  get page(): WorkingCopy {
    return this.parent?.page ?? this;
  }

  readAs(format: Format): WorkingCopy {
    return new WorkingCopy({ ...this.#found, nodePath: this.nodePath.readAs(format) }, this.#parent);
  }

  /** Changes this item alone. Its parents go on showing the old text until `pushUp`. */
  edit(draft: DraftEdit): void {
    const edit = address(this.nodePath, draft);
    const { item: edited } = applyEdit(this.nodePath, edit);
    if (!edited || edited.snapshot === this.nodePath.snapshot) return;
    // Parents are made on demand, so they must be made now, while the old text is still at hand.
    void this.page;
    this.#pending.push(edit);
    this.#pointAt({ nodePath: edited, pinned: this.#found.pinned?.in(edited.snapshot) });
  }

  /** Makes this item's edits on its page too, and shows the result in all the items between them. */
  pushUp(): void {
    const { page } = this;
    if (page === this || this.#pending.length === 0) return;
    const snapshot = replay(page.nodePath.snapshot, this.#pending);
    page.#pending.push(...this.#pending.splice(0));
    this.#moveTo(snapshot);
  }

  /** Stores the edits that have reached the page. If that fails, they are kept for another try. */
  async store(storeEdits: StoreEdits): Promise<number | null> {
    const { page } = this;
    const edits = page.#pending.splice(0);
    if (edits.length === 0) return null;
    try {
      const { revision, snapshot } = await storeEdits(edits);
      const wasEditedMeanwhile = page.#pending.length > 0 || this.#pending.length > 0;
      if (snapshot && !wasEditedMeanwhile) this.#moveTo(snapshot);
      return revision;
    } catch (error) {
      page.#pending.unshift(...edits);
      throw error;
    }
  }

  /**
   * Finds this item and its parents in a later snapshot of the page. An item with edits of its own
   * stays as it is.
   * @param known this item in that snapshot, if finding a child has shown where it is
   */
  #moveTo(snapshot: PageSnapshot, known?: NodePath): void {
    const old = this.nodePath;
    const format = old.askedFormat;
    const successor = known && format === undefined ? known : lookUp(snapshot.root, pathOf(old), format)?.nodePath;
    const hasOwnEdits = old.parent !== undefined && this.#pending.length > 0;
    if (successor && !hasOwnEdits) this.#pointAt({ nodePath: successor, pinned: undefined });

    const parent = this.#parent;
    if (!parent) return;
    const isSameKind = successor?.parent?.node.kind === parent.nodePath.node.kind;
    parent.#moveTo(snapshot, isSameKind ? successor?.parent : undefined);
  }

  #pointAt(found: Found): void {
    this.#found = found;
    this.#resource = undefined;
  }
}
