import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, describe, expect, test } from 'vitest';
import { makeFolder } from '../support/wiki.js';

/*
 * A format is one folder and one line in the registry. To prove it, this test copies the built package, copies
 * formats' folders in it under new names, and registers those. Every operation must then do what it did before.
 */

const copiedFolders = ['moin', 'tbattr', 'json', 'yaml'];

/** A format's name in quotes, other than as a fence's word or the name of a package. */
const formatName = /(?<!fenceNames: \[|\)\(|from )'(moin_table|moin_table_row|tbattr|json|yaml)'/g;

async function load(dist) {
  const module = (file) => import(pathToFileURL(path.resolve(dist, file)).href);
  return { ...(await module('services.js')), ...(await module('lint/check-wiki.js')) };
}

/** Makes the package with the copies, and returns its `dist` folder. */
function buildWithCopies(scratch) {
  const root = path.join(scratch, 'node_modules/tbitems');
  fs.cpSync('dist', path.join(root, 'dist'), { recursive: true, filter: (file) => !/\.(map|ts)$/.test(file) });
  fs.copyFileSync('package.json', path.join(root, 'package.json'));
  fs.symlinkSync(path.resolve('node_modules'), path.join(root, 'node_modules'), 'junction');

  const formats = path.join(root, 'dist/formats');
  const change = (file, edit) => fs.writeFileSync(file, edit(fs.readFileSync(file, 'utf8')));
  for (const folder of copiedFolders) {
    const copy = path.join(formats, `${folder}-copy`);
    fs.cpSync(path.join(formats, folder), copy, { recursive: true });
    for (const file of fs.readdirSync(copy, { recursive: true }).filter((name) => name.endsWith('.js'))) {
      change(path.join(copy, file), (code) => code.replace(formatName, "'$1_copy'"));
    }
    // A copy goes first in the list, so that it is chosen wherever its original would be.
    change(path.join(formats, 'registry.js'), (code) => {
      const line = `import * as ${folder} from './${folder}-copy/${folder}-format.js';\n`;
      return line + code.replace('const registered = [', `$&...Object.values(${folder}),`);
    });
  }
  return path.join(root, 'dist');
}

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'tbitems-'));
afterAll(() => fs.rmSync(scratch, { recursive: true, force: true }));
const original = await load('dist');
const withCopies = await load(buildWithCopies(scratch));

const table = "||id  ||state ||note ||\n||a   ||open  ||'''bold''' [[Home]]||\n||b   ||done  ||[[Missing]] zebra||\n";
const pages = {
  Home: `= Rows =\n{{{#!Table:View\nsource_spec=Rows\n}}}\n{{{Inner\n${table}}}}\n{{{#!yaml:Settings\nx: 1\n}}}\n`,
  Rows: table,
  Ragged: '||id||\n||a||extra||\n',
  Board1: '# The first board\nid=a\nstate = open\nnote=zebra\n',
  Board2: 'id=b\nstate=done\nnote=\n',
  'rows.json': '[\n  {"id": "a", "state": "open", "note": 1.50},\n  {"id": "b", "state": "done", "note": "zebra"}\n]\n',
  'rows.yaml': '- id: a # zebra\n  state: open\n  note: 1.50\n- id: b\n  state: done\n  note: x\n',
  'alias.yaml': 'a: &x 1\nb: *x\n',
  'empty.json': '',
  'broken.yaml': 'a: [1\n',
};

const write = (edit) => (services) => services.wiki.write([edit]).then(({ items }) => items);
const read = (resource) => async (services) => {
  const item = await services.wiki.item(resource);
  return [item.toJSON(), item.outline(), item.problems, await item.toHtml()];
};

/** What can be done to any table. The operations of one run build on each other. */
function tableOperations(target, [first, second]) {
  const query = (options) => (services) => services.tables.query(target.resource, { ...target.source, ...options });
  const act = (action) => (services) => services.tables.act(target.resource, action, { source: target.source });
  return {
    query: query({}),
    'query with a sort': query({ sort: 'state' }),
    edit_record: act({ action: 'edit_record', id: first, data: { state: 'held' } }),
    add_record: act({ action: 'add_record', data: { id: 'c', state: 'new' } }),
    add_column: act({ action: 'add_column', name: 'owner', value: 'tim' }),
    edit_column: act({ action: 'edit_column', name: 'owner', to: 'keeper' }),
    remove_column: act({ action: 'remove_column', name: 'note' }),
    remove_record: act({ action: 'remove_record', id: second }),
    import: act({ action: 'import', csv: 'id,state\na,lost\nz,new\n', key: 'id' }),
    'query afterwards': query({}),
  };
}

/** @param under what the address of a row starts with */
const listOperations = (list, under = `${list}#`) => ({
  'read the list': read(list),
  'read a row': read(`${under}id=a`),
  'read a cell': read(`${under}id=a/note`),
  'set a cell': write({ op: 'set', resource: `${under}id=a/state`, data: 'two words' }),
  'update a row': write({ op: 'update', resource: `${under}id=b`, data: { state: 'x' } }),
  'add a row': write({ op: 'add', resource: list, data: { id: 'c', state: 'new' } }),
  'move a row': write({ op: 'move', resource: `${under}id=a`, after: 'id=b' }),
  'remove a cell': write({ op: 'remove', resource: `${under}id=b/note` }),
  'remove a row': write({ op: 'remove', resource: `${under}id=c` }),
  patch: write({ op: 'patch', resource: list, operations: [{ op: 'move', from: '/0', path: '/1' }] }),
  history: async ({ wiki }) => (await wiki.history(`${under}id=a`)).length,
  changes: async ({ wiki }) => (await wiki.changes(0)).changes.map(({ resource }) => resource),
});

const suites = {
  'items of a moin table': listOperations('Rows'),
  'items of a moin table in a block': listOperations('Home#Inner', 'Home#Inner/'),
  'items of JSON': listOperations('rows.json'),
  'items of YAML': listOperations('rows.yaml'),
  'items of tbattr': {
    read: read('Board1'),
    set: write({ op: 'set', resource: 'Board1#state', data: 'held' }),
    add: write({ op: 'add', resource: 'Board1', name: 'owner', data: 'tim' }),
    rename: write({ op: 'rename', resource: 'Board1#owner', name: 'keeper' }),
    move: write({ op: 'move', resource: 'Board1#keeper', to: 'Board2' }),
    remove: write({ op: 'remove', resource: 'Board1#note' }),
  },
  'columns of a moin table': {
    add: write({ op: 'add_column', resource: 'Rows', name: 'owner', value: 'tim' }),
    rename: write({ op: 'rename_column', resource: 'Rows', name: 'owner', to: 'keeper' }),
    remove: write({ op: 'remove_column', resource: 'Rows', name: 'note' }),
  },
  'a table on a moin table': tableOperations({ resource: 'Rows' }, ['0', '1']),
  'a table on a Table block': tableOperations({ resource: 'Home#View' }, ['0', '1']),
  'a table on JSON': tableOperations({ resource: 'rows.json' }, ['0', '1']),
  'a table on YAML': tableOperations({ resource: 'rows.yaml' }, ['0', '1']),
  'a table on tbattr pages': tableOperations({ source: { source_spec: 'Board.*' } }, ['Board1', 'Board2']),
  'the whole wiki': {
    rendering: read('Home'),
    'a problem': read('Ragged'),
    'a page that does not parse': read('broken.yaml'),
    search: ({ search }) => search.find('zebra'),
    check: (services, { checkWiki }) => checkWiki(services),
    'a new page of rows': write({ op: 'set', resource: 'New', data: [{ id: 'a' }] }),
    'a new block of settings': write({ op: 'add', resource: 'Home', kind: 'block', name: 'New', data: { a: 'b' } }),
    'a first value': write({ op: 'set', resource: 'empty.json', data: null }),
    'refused: moving a cell': write({ op: 'move', resource: 'Rows#id=a/state', after: 'note' }),
    'refused: removing an anchor': write({ op: 'remove', resource: 'alias.yaml#a' }),
  },
};

/** Runs operations on a new wiki. For each, it gives the reply or the refusal, and the pages afterwards. */
async function run(build, operations) {
  const folder = makeFolder(pages);
  const services = await build.openServices(folder.dir);
  const outcomes = {};
  try {
    for (const [name, operation] of Object.entries(operations)) {
      const outcome = await operation(services, build).then(
        (reply) => ({ reply }),
        (error) => ({ refusal: `${error.code}: ${error.message}` }),
      );
      const texts = (await services.wiki.pages()).map((page) => [page, folder.text(page)]);
      outcomes[name] = { ...outcome, pages: Object.fromEntries(texts) };
    }
  } finally {
    await services.close();
  }
  return JSON.parse(JSON.stringify(outcomes).replace(/_copy/gi, ''));
}

describe('a copy of a format under a new name', () => {
  test('is what the pages are read in', async () => {
    const { wiki, close } = await withCopies.openServices(makeFolder(pages).dir);
    const items = await Promise.all(
      ['Rows', 'Rows#0', 'Home#Inner', 'Board1', 'rows.json', 'rows.yaml'].map((resource) => wiki.item(resource)),
    );
    await close();
    expect(items.map(({ format }) => format)).toEqual(
      ['moin_table', 'moin_table_row', 'moin_table', 'tbattr', 'json', 'yaml'].map((name) => `${name}_copy`),
    );
  });

  test.each(Object.entries(suites))('equals its original in %s', async (_, operations) => {
    const expected = await run(original, operations);
    for (const [name, { refusal }] of Object.entries(expected)) {
      expect(refusal !== undefined, `${name}: ${refusal}`).toBe(name.startsWith('refused'));
    }
    expect(await run(withCopies, operations)).toEqual(expected);
  });
});
