import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { problemsOf } from '../../../src/items/address/problems.js';
import { makeApp } from '../../support/app.js';
import {
  add,
  expectEdit,
  expectEditOf,
  move,
  parse,
  placeIn,
  remove,
  set,
  setData,
  update,
} from '../../support/edit.js';
import { bin } from '../../support/server.js';
import { makeFolder } from '../../support/wiki.js';

const conflict = (ours, theirs) => `<<<<<<< HEAD\n${ours}\n=======\n${theirs}\n>>>>>>> topic\n`;
const table = `||id||st||\n||a||idle||\n${conflict('||b||ours||', '||b||theirs||')}||c||idle||\n`;
const record = `; a: 1\n\n= One =\n${conflict('; b: 1', '; b: 2')}\n= Two =\nwords\n`;

const details = (text, path = '', page = 'P') => problemsOf(placeIn(parse(text, page), path)).map((it) => it.detail);
const about = (first, last) => expect.stringContaining(`Lines ${first} to ${last} are an unresolved git conflict`);
const refusal = ['unresolved git conflict', 'invalid'];

describe('finding conflicts', () => {
  test.each([
    [[], '\n', 6],
    [['--diff3'], '\n', 8],
    [['--diff3'], '\r\n', 8],
    [['--marker-size=12'], '\n', 6],
  ])('as git merge-file %j writes them, with %j', (flags, eol, last) => {
    const side = (value) => `a=1${eol}b=${value}${eol}`;
    const { dir, text } = makeFolder({ ours: side(1), base: side(2), theirs: side(3) });
    expect(spawnSync('git', ['merge-file', ...flags, 'ours', 'base', 'theirs'], { cwd: dir }).status).toBe(1);
    expect(details(text('ours'))).toEqual([about(2, last)]);
  });

  test.each([
    ['P', table, 3],
    ['P', table.replaceAll('\n', ' \n'), 3],
    ['P', `x=1\n${conflict('y=1', 'y=2')}`.trimEnd(), 2],
    ['p.json', `{\n${conflict('"a": 1', '"a": 2')}}\n`, 2],
    ['p.yaml', `a: 1\n${conflict('b: 1', 'b: 2')}`, 2],
    ['P', `{{{#!json\n{\n${conflict('"a": 1', '"a": 2')}}\n}}}\n`, 3],
  ])('in %s: %j', (page, text, line) => expect(details(text, '', page)).toContainEqual(about(line, line + 4)));

  test('an item has those that it holds or lies in', () => {
    expect(['#One', '#b', '#a', '#Two'].map((path) => details(record, path))).toEqual([
      [about(4, 8)],
      [about(4, 8)],
      [],
      [],
    ]);
  });

  test('one inside another is part of it', () =>
    expect(
      details(
        conflict(
          conflict('a', 'b')
            .replace(/^[<=>]/gm, '$&$&$&')
            .trimEnd(),
          'c',
        ),
      ),
    ).toEqual([about(1, 9)]));

  test('a marker that was left behind', () =>
    expect(details('||id||\n||a||\n>>>>>>> topic\n||b||\n', '#__table1')).toEqual([
      expect.stringMatching(/^Line 3 is/),
    ]));

  test.each([
    'Title\n=======\n',
    '>>>>>>> as I wrote before\n',
    '<<<<<<< start >>>>>>>\n',
    conflict('a', 'b').replace(/^/gm, ' '),
  ])('none in %j', (text) => expect(details(text)).toEqual([]));
});

describe('edits', () => {
  test.each([
    [record, set('#b', '3')],
    [record, remove('#b')],
    [record, update('', { b: '3' })],
    [record, set('#b', '; b: 3', { part: 'outer' })],
    [record, move('#b', { to: '#Two' })],
    [record, move('#a', { after: '#b' })],
    [`= One =\n${conflict('= Two =\nx', 'y')}`, set('#One', 'z')],
    [`x=1\n${conflict('y=1', 'y=2')}`, update('', { y: '3' })],
    [`x=1\n${conflict('y=1', 'y=2')}`, update('', { y: '3' }, { as: 'tbattr' })],
    [table, add('#__table1', { data: { id: 'd' } })],
    [table, setData('#__table1', [])],
    [table, { op: 'remove_column', path: '#__table1', name: 'st' }],
    [table, { op: 'add_column', path: '', name: 'n', as: 'moin_table' }],
  ])('are refused in %j: %j', (text, edit) => expectEdit(text, edit).toBeRefused(...refusal));

  test('are refused in a batch, and in JSON', async () => {
    await expectEdit(record, set('#a', '2'), set('#b', '3')).toBeRefused(...refusal);
    const row = add('#__table1', { data: { id: 'd' } });
    await expectEdit(table, row, row).toBeRefused(...refusal);
    await expectEditOf('p.json', conflict('{}', '[]'), update('', { a: 1 })).toBeRefused(...refusal);
  });

  test('work outside a conflict', async () => {
    await expectEdit(record, update('', { a: '2' })).toGive(record.replace('a: 1', 'a: 2'));
    await expectEdit(table, set('#__table1/id=a/st', 'busy')).toGive(table.replace('idle', 'busy'));
  });

  test('resolve one by replacing what holds it', async () => {
    await expectEdit(record, set('#One', '; b: 2')).toGive('; a: 1\n\n= One =\n; b: 2\n\n= Two =\nwords\n');
    await expectEdit(table, set('', '||id||\n')).toGive('||id||\n');
    await expectEdit(`{{{#!json:J\n${conflict('1', '2')}}}}\n`, set('#J', '[2]')).toGive('{{{#!json:J\n[2]\n}}}\n');
    await expectEditOf('p.yaml', conflict('a: 1', 'a: 2'), setData('', { a: 2 })).toGive('a: 2\n');
  });

  test('see a conflict that an earlier edit of the same write brought', () =>
    expectEdit('; a: 1\n', set('', record), set('#b', '3')).toBeRefused(...refusal));

  test('a miss says that there is one', () =>
    expectEdit(table, remove('#__table1/id=c')).toBeRefused(/git conflict/, 'not_found'));
});

describe('tables, the browser and check', () => {
  const block = (settings) => `{{{#!Table:T\n${settings}}}}\n`;
  test.each([
    ['a page that is a table', { T: table }, 'T', 3],
    ['rows in a block, after a blank line', { T: block(table.replace('<', '\n<')) }, 'T#T', 5],
    ['a table inside a conflict', { T: conflict('||id||\n||a||\n||b||', 'none') }, 'T', 1],
    ['pages of definitions', { T: block('source_spec=R_.*\nmatch_spec=<tbwikidb>\n'), R_1: record }, 'T#T', 4],
    ['pages of settings', { T: block('source_spec=R_.*\n'), R_1: conflict('a=1', 'a=2') }, 'T#T', 1],
    ['pages of YAML', { T: block('source_spec=R_.*\n'), 'R_1.yaml': conflict('a: 1', 'a: 2') }, 'T#T', 1],
    [
      'scanned text',
      { T: block('source_spec=Log\nmatch_spec="""record_start=^id\nid=^id (.*)"""\n'), Log: conflict('id 1', 'id 2') },
      'T#T',
      1,
    ],
  ])('%s', async (_, pages, resource, line) => {
    const { tables, send } = await makeApp(pages);
    const { problems } = await tables.query(resource);
    expect(problems).toMatchObject([{ line, detail: expect.stringContaining('git conflict') }]);
    expect((await send('GET', '/check')).json().problems).toContainEqual(
      expect.objectContaining({ line, detail: problems[0].detail }),
    );
    expect((await send('GET', '/wiki/T')).body).toContain('unresolved git conflict');
  });

  test('the problem comes and goes with the conflict', async () => {
    const clean = '||id||\n||a||\n';
    const { tables, save } = await makeApp({ T: clean });
    for (const [text, count] of [
      [clean, 0],
      [clean + conflict('||b||', '||c||'), 1],
      [clean, 0],
    ]) {
      save('T', text);
      expect((await tables.query('T')).problems).toHaveLength(count);
    }
  });
});

describe('bare data, which has no room for problems', () => {
  const pages = {
    Rows: table,
    Record: record,
    Settings: `x=1\n${conflict('y=1', 'y=2')}`,
    Longer: `${table}||d||busy||\n`,
    All: '{{{#!Table:T\nsource_spec=Rec.*\nmatch_spec=<tbwikidb>\n}}}\n',
    Record_2: '; a: 9\n',
  };

  test.each(['Rows', 'Rows#__table1', 'Record', 'Record#b', 'Record#One', 'Settings', 'Longer#__table4/0'])(
    'of %s is refused, and its text is not',
    async (resource) => {
      const { get, wiki } = await makeApp(pages);
      const reply = await get(resource, 'view=data');
      expect([reply.statusCode, reply.json().detail]).toEqual([422, expect.stringContaining('git conflict')]);
      const item = await wiki.item(resource);
      expect(() => item.contentToData()).toThrow('git conflict');
      expect((await get(resource, 'view=raw')).body).toBe(item.getContent());
    },
  );

  test('is given outside the conflict', async () => {
    const { get, tables } = await makeApp(pages);
    expect((await get('Record#a', 'view=data')).json()).toBe('1');
    expect((await get('Rows#__table1/id=a', 'view=data')).json()).toEqual({ id: 'a', st: 'idle' });
    expect((await tables.query('All#T')).rows.at(-1).data).toMatchObject({ a: '9' });
  });

  test.each(['/tables/Rows?format=csv', '/tables/All:T?format=csv', '/wiki/Rows?action=csv'])(
    'is refused as CSV at %s',
    async (url) => {
      const { statusCode, body } = await (await makeApp(pages)).send('GET', url);
      expect([statusCode, body]).toEqual([422, expect.stringContaining('git conflict')]);
    },
  );

  test('is refused by the command, which still prints source text', () => {
    const { dir } = makeFolder(pages);
    const run = (...args) => spawnSync(process.execPath, [bin, ...args, '--content', dir], { encoding: 'utf8' });
    for (const args of [
      ['get', 'Record#b'],
      ['get', 'Rows#__table1'],
      ['get', 'Settings', '--json'],
      ['query', 'Rows'],
    ]) {
      expect(run(...args)).toMatchObject({ status: 5, stdout: '', stderr: expect.stringContaining('git conflict') });
    }
    expect(run('get', 'Rows')).toMatchObject({ status: 0, stdout: table });
  });
});

test('a scanned block reports the conflict around it, until that is resolved', async () => {
  const log = '{{{Boot\nid 1\n}}}';
  const T = '{{{#!Table:T\nsource_spec=Log#Boot\nmatch_spec="""record_start=^id\nid=^id (.*)"""\n}}}\n';
  const { tables, save } = await makeApp({ T, Log: conflict(log, 'none') });
  expect((await tables.query('T#T')).problems).toMatchObject([{ detail: about(1, 7) }]);
  save('Log', `${log}\n`);
  expect((await tables.query('T#T')).problems).toEqual([]);
});
