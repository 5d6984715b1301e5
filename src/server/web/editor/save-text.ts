import { hash } from 'node:crypto';
import { hasCode } from '../../../errors.js';
import type { Edit, FormatChange, Item, Wiki, WriteOptions } from '../../../items/index.js';
import { pageResource, parseResource } from '../../../resource/resource.js';
import { findAgain, type Lookalikes, sectionsAndBlocksIn } from './find-again.js';
import { asStored, withTypedTextOffLoop } from './typed-text.js';

/** What the editor's form holds. */
export interface EditorForm extends Lookalikes {
  readonly resource: string;
  /** The item's outer text when the editor was opened; null for a page that did not exist. */
  readonly base: string | null;
  readonly text: string;
  /** The `token` of a conflict that the user has seen, and now settles in favour of `text`. */
  readonly settles: string | undefined;
}

/** Someone else changed the same lines. `theirs` is undefined if the item is gone. */
export class EditConflict extends Error {
  readonly token: string;

  constructor(readonly theirs: string | undefined) {
    super('Someone else changed the same lines');
    this.token = theirs === undefined ? 'gone' : hash('sha256', theirs, 'base64url');
  }
}

export interface Saved {
  /** What now stands where the item was, or else its page. */
  readonly item: Item;
  /** Null if nothing was stored. */
  readonly revision: number | null;
  /** Whether someone else had changed other lines of the item. */
  readonly merged: boolean;
  readonly formatChanges: readonly FormatChange[];
}

/** Stores what was typed in place of a page, a section or a block, merged with what others did meanwhile. */
export async function saveText(wiki: Wiki, typed: EditorForm, options: WriteOptions): Promise<Saved> {
  const { pageName, isPage } = editedPage(typed.resource);
  const resource = pageResource(pageName);
  let start = 0;
  let merged = false;

  // The wiki calls this again if the page changes before the write is stored.
  const decide = async (): Promise<Edit[]> => {
    const { page, item } = await findEdited(wiki, typed);
    const current = item?.source.slice(item.node.outer);
    start = item?.node.outer.start ?? page?.node.outer.end ?? 0;
    merged = current !== undefined && current !== typed.base;
    const refuseUnlessSettled = (): void => {
      const conflict = new EditConflict(current);
      if (conflict.token !== typed.settles) throw conflict;
    };
    if (!page || !item) {
      if (typed.base !== null) refuseUnlessSettled();
      const content = asStored('', typed.text);
      return [page ? { op: 'append', resource, content } : { op: 'set', resource, content, createOnly: true }];
    }
    const { text: content, hasConflict } = await withTypedTextOffLoop(
      page.snapshot,
      item.node.outer,
      typed.base ?? current ?? '',
      typed.text,
    );
    // Two pages that were created under one name have nothing in common, so they conflict unless they are the same.
    if (typed.base === null ? current && content !== current : hasConflict) refuseUnlessSettled();
    return [{ op: 'set', resource, content: page.snapshot.withOwnLineEnds(content), ifMatch: page.version }];
  };

  const { items, revision, formatChanges = [] } = await wiki.write(decide, options);
  const page = items[0] ?? (await wiki.item(resource));
  const item = isPage ? undefined : sectionsAndBlocksIn(page).find((part) => part.node.outer.start === start);
  return { item: item ?? page, revision, merged, formatChanges };
}

/** The page that the editor's resource string is about, and whether it names all of that page. */
export function editedPage(resource: string): { pageName: string; isPage: boolean } {
  const [target] = parseResource(resource.includes('#') ? resource : `${resource}#`);
  return { pageName: target?.page ?? '', isPage: target?.path.length === 0 };
}

/** The page and the item that the editor was opened on, as they are now. Either may be gone. */
export async function findEdited(wiki: Wiki, typed: EditorForm): Promise<{ page?: Item; item?: Item }> {
  const { pageName, isPage } = editedPage(typed.resource);
  const page = await itemIfAny(() => wiki.item(pageResource(pageName)));
  if (!page || isPage) return { page, item: page };
  const path = typed.resource.slice(typed.resource.indexOf('#') + 1);
  const named = await itemIfAny(() => page.find(path));
  return { page, item: findAgain(page, named, typed.base, typed) };
}

async function itemIfAny(find: () => Promise<Item> | Item | undefined): Promise<Item | undefined> {
  try {
    return await find();
  } catch (error) {
    if (hasCode(error, 'not_found', 'ambiguous', 'invalid')) return undefined;
    throw error;
  }
}
