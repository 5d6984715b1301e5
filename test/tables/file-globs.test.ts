import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { OutsideFiles } from '../../src/tables/scanner/outside-files.js';
import { walkFolders } from '../../src/tables/scanner/walk-folders.js';
import { makeFolder } from '../support/wiki.js';
import { block, makeTables, refusal } from './tables.js';

const names = ['a.py', 'a.txt', 'lib/b.py', 'lib/deep/c.py', 'lib/.git/d.py', '[old]/e.py', 'x (1)/y/f.py', '!z/g.py'];

/** A table over `glob` in an open folder, beside a closed one. Each file holds its own name. */
async function scanned(glob, links = {}) {
  const files = Object.fromEntries(names.map((name) => [`open/${name}`, path.basename(name)]));
  const folder = makeFolder({ ...files, 'closed/secret.py': 'secret' });
  const open = path.join(folder.dir, 'open');
  for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, path.join(open, name));
  const P = block(`source_spec=${open}/${glob}\nmatch_spec="""\nrecord_start=.\nv=(.+)\n"""`);
  const { query } = await makeTables({ P }, { allowPaths: [open] });
  const read = async () => {
    const { rows, problems } = await query('P#T');
    const faults = problems.map(({ code, resource }) => `${code} ${path.basename(resource)}`);
    return { ids: rows.map(({ id }) => id).join(' '), faults };
  };
  return { ...folder, open, read };
}

test.each([
  ['**/*.py', 'g.py e.py a.py b.py c.py f.py'],
  ['lib/**', 'b.py c.py'],
  ['l*/*.py', 'b.py'],
  ['**/c.py', 'c.py'],
  ['**/[ab][.]py$', 'a.py b.py'],
  ['{,lib}/*.py', 'a.py b.py'],
  ['{lib/deep,x (1)/y,!z}/*.py', 'g.py c.py f.py'],
  ['*(1)/*/*.py', 'f.py'],
  ['[old]/*.py', 'e.py'],
  ['[old]/**/*.py', 'e.py'],
  ['**/*.rs', ''],
])('%s finds "%s"', async (glob, ids) => {
  expect(await (await scanned(glob)).read()).toEqual({ ids, faults: [] });
});

test('a file in a new folder is found by the next query', async () => {
  const { read, open } = await scanned('lib/**/*.py');
  expect((await read()).ids).toBe('b.py c.py');
  fs.mkdirSync(`${open}/lib/new`);
  fs.writeFileSync(`${open}/lib/new/n.py`, 'n.py');
  expect((await read()).ids).toBe('b.py c.py n.py');
});

test('a link to a file is read if it leads to an open one, and no wildcard follows a link to a folder', async () => {
  const links = {
    'lib/in.py': '../a.txt',
    'lib/out.py': '../../closed/secret.py',
    'lib/loop': '.',
    'lib/away': '../../closed',
  };
  const { read } = await scanned('lib/**/*.py', links);
  expect(await read()).toEqual({ ids: 'b.py c.py a.txt', faults: ['forbidden out.py'] });
});

test('a named folder that is closed or missing is a problem, and the others give their rows', async () => {
  const { read } = await scanned('{away,gone,lib}/*.py', { away: '../closed' });
  expect(await read()).toEqual({ ids: 'b.py', faults: ['forbidden away', 'not_found gone'] });
});

test.each([
  ['../**/*.py', 'forbidden'],
  ['gone/**/*.py', 'not_found'],
  ['{../closed,lib}/*.py', 'invalid'],
  ['**/.git/*.py', 'invalid'],
  ['{lib/b,a}.py', 'invalid'],
  [`${'{a,b}'.repeat(30)}/*.py`, 'too_large'],
  [`${'*a'.repeat(9)}/*.py`, 'too_large'],
])('%s is %s', async (glob, code) => {
  expect(await (await scanned(glob)).read()).toEqual({ ids: '', faults: [expect.stringContaining(code)] });
});

test('a walk stops at its limit', async () => {
  const { dir } = makeFolder({ 'a/1': '', 'a/2': '', 'b/3': '' });
  const files = new OutsideFiles([dir], 100);
  expect((await walkFolders(files, dir, '**', 5)).entries).toHaveLength(5);
  expect(await refusal(walkFolders(files, dir, '**', 4))).toMatchObject({ code: 'too_large', limit: 4 });
});
