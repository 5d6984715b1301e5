import { expect } from 'vitest';
import { WikiError } from '../../src/errors.js';
import { resolve } from '../../src/items/address/resolve.js';
import { PageSnapshot } from '../../src/items/model/page-snapshot.js';
import { outlineOf } from '../../src/items/read/describe.js';
import { Stage } from '../../src/items/write/stage.js';
import { defaultLimits } from '../../src/limits.js';
import { parseResource } from '../../src/resource/resource.js';

/* Edits of one page in memory, through all of the item layer but the store. A path is what follows the page's name. */

export const set = (path, content, more) => ({ op: 'set', path, content, ...more });
export const setData = (path, data, more) => ({ op: 'set', path, data, ...more });
export const update = (path, data, more) => ({ op: 'update', path, data, ...more });
export const patch = (path, ...operations) => ({ op: 'patch', path, operations });
export const add = (path, child) => ({ op: 'add', path, ...child });
export const append = (path, content) => ({ op: 'append', path, content });
export const prepend = (path, content) => ({ op: 'prepend', path, content });
export const remove = (path) => ({ op: 'remove', path });
export const rename = (path, name) => ({ op: 'rename', path, name });
export const move = (path, where) => ({ op: 'move', path, ...where });

export const parse = (text, page = 'P') => PageSnapshot.of(page, Buffer.from(text), defaultLimits.nesting);

export function placeIn(snapshot, path, as) {
  const [resource] = parseResource(`P${path || '#'}`);
  return resolve(snapshot.root, resource.path, as).nodePath;
}

export const dataOf = (text, path = '', as = undefined) => placeIn(parse(text), path, as).body.data();
export const contentOf = (text, path) => placeIn(parse(text), path).content;

/** The paths of all the items of a page. */
export const pathsOf = (snapshot) =>
  outlineOf(snapshot.root, {}).items.map(({ resource }) => resource.slice(resource.indexOf('#')));

/** The page's bytes after the edits. */
export async function applyEdits(text, edits, page = 'P') {
  const before = parse(text, page);
  const read = async (name) => (name === page ? before : undefined);
  const stage = new Stage({ limits: defaultLimits, read, store: { list: async () => [page] } });
  await stage.applyAll(edits.map(({ path, ...edit }) => ({ ...edit, resource: page + (path || '#') })));
  return stage.pages.changes()[0]?.after ?? before.bytes;
}

/** The page's text after the edits, or the error that refused them. */
export const tryEdits = (text, edits, page) =>
  applyEdits(text, edits, page).then(String, (error) => (error instanceof WikiError ? error : Promise.reject(error)));

export const expectEdit = (text, ...edits) => expectEditOf('P', text, ...edits);

export const expectEditOf = (page, text, ...edits) => ({
  async toGive(after) {
    const bytes = await applyEdits(text, edits, page);
    expect(Buffer.isBuffer(after) ? bytes : String(bytes)).toEqual(after);
  },
  async toBeRefused(detail, code = 'unrepresentable') {
    expect(await tryEdits(text, edits, page)).toMatchObject({ code, message: expect.stringMatching(detail) });
  },
});
