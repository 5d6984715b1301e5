import type { RowLocation } from './history/item-history.js';
import type { Item } from './item.js';
import type { Presenter } from './presenter.js';
import type { LinkUpdater } from './write/link-updater.js';

/** What items need of the parts that stand above them. `services.ts` hands these in. */
export interface HigherParts<Wiki> {
  presenterFor(wiki: Wiki): Presenter;
  /** Does the work of `updateLinks`. */
  readonly updateLinks?: LinkUpdater;
  /** Does the slow part of that work beforehand, so that it holds up no other write. */
  prepareLinks?(): Promise<void>;
  /** Says where the rows live of the table that an item configures. */
  locateRows?(item: Item): Promise<RowLocation<Item>[]>;
}
