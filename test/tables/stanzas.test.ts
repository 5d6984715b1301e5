import { expect, test } from 'vitest';
import { makeApp } from '../support/app.js';
import { parse } from '../support/edit.js';

const conf = '# Lab targets\nlab = north\n\ntarget = one\nip = 1\nreset = relay 1\n\n# spare\ntarget = two\nip = 2\n';
const Targets = '{{{#!Table:T\nsource_spec=ttc.conf\nrecord_start=target\n}}}\n';
const open = (text = conf) => makeApp({ 'ttc.conf': text, Targets });

test('each stanza is a row, and what stands above the first is none', async () => {
  const { tables, wiki, send } = await open();
  const { rows, problems } = await tables.query('Targets#T');
  expect(rows.map(({ data }) => data)).toEqual([
    { target: 'one', ip: '1', reset: 'relay 1' },
    { target: 'two', ip: '2' },
  ]);
  expect(problems).toEqual([]);
  expect((await wiki.item(rows[0].resource)).getContent()).toBe('one');
  const reply = await send('GET', '/tables?source_spec=ttc.conf&record_start=target&filter=ip=2');
  expect(reply.json().rows).toMatchObject([{ id: '1' }]);
});

const actions = [
  [{ action: 'edit_record', id: '0', data: { ip: '9' } }, conf.replace('ip = 1', 'ip = 9')],
  [{ action: 'edit_record', id: '1', data: { reset: 'x' } }, `${conf}reset = x\n`],
  [{ action: 'edit_record', id: '0', data: { reset: null } }, conf.replace('reset = relay 1\n', '')],
  [{ action: 'add_record', data: { ip: 3, target: 'three' } }, `${conf}\ntarget = three\nip = 3\n`],
  [{ action: 'remove_record', id: '0' }, conf.replace(/target = one[^#]*/, '')],
  [{ action: 'remove_record', id: '1' }, conf.slice(0, conf.indexOf('\n# spare'))],
  [{ action: 'edit_column', name: 'ip', to: 'host' }, conf.replaceAll('ip =', 'host =')],
  [{ action: 'remove_column', name: 'ip' }, conf.replace(/ip = .\n/g, '')],
  [{ action: 'add_column', name: 'n', value: '0' }, `${conf.replace('relay 1\n', 'relay 1\nn = 0\n')}n = 0\n`],
  [
    { action: 'save_all', rows: [{ id: '0', data: { n: '1' } }, { id: '1', remove: true }, { data: { target: 'x' } }] },
    conf.replace(/\n# spare.*/s, 'n = 1\n\ntarget = x\n'),
  ],
];

test.each(actions)('%j', async (action, after) => {
  for (const saved of [(text) => text, (text) => text.trimEnd().replaceAll('\n', '\r\n')]) {
    const { tables, text } = await open(saved(conf));
    await tables.act('Targets#T', action);
    expect(text('ttc.conf')).toBe(saved(after));
  }
});

test('an empty page takes its first record, and answers with it', async () => {
  const { tables, text } = await open('');
  const row = await tables.act('Targets#T', { action: 'add_record', data: { ip: '1', target: 'a' } });
  expect([row.id, row.data, text('ttc.conf')]).toEqual(['0', { target: 'a', ip: '1' }, 'target=a\nip=1\n']);
});

test('shell settings have stanzas too, in their own quoting', async () => {
  const { tables, text } = await makeApp({ 'a.env': 'T=a\nV=1\nT=b\nV=2\n' });
  const source = { source_spec: 'a.env', record_start: 'T' };
  await tables.act(undefined, { action: 'edit_record', id: '0', data: { V: '$x' } }, { source });
  expect(text('a.env')).toBe("T=a\nV='$x'\nT=b\nV=2\n");
});

test("a row's version outlasts an edit of another row, and not one of its own", async () => {
  const { tables } = await open();
  const { rows } = await tables.query('Targets#T');
  const edit = ({ id, version }) => tables.act('Targets#T', { action: 'edit_record', id, version, data: { ip: '7' } });
  await edit(rows[0]);
  await edit(rows[1]);
  await expect(edit(rows[0])).rejects.toMatchObject({ code: 'stale' });
});

test.each([
  [conf, { action: 'add_record', data: { ip: '3' } }, 'needs a value'],
  [conf, { action: 'edit_record', id: '1', data: { target: null } }, 'needs a value'],
  [conf, { action: 'remove_column', name: 'target' }, 'must stay'],
  [`${conf}<<<<<<< a\nn=1\n=======\nn=2\n>>>>>>> b\n`, { action: 'remove_record', id: '0' }, 'git conflict'],
])('refusal %#', async (before, action, detail) => {
  const { tables, text } = await open(before);
  await expect(tables.act('Targets#T', action)).rejects.toThrow(detail);
  expect(text('ttc.conf')).toBe(before);
});

test.each([
  [`${conf}stray line\n`, { line: 11, detail: '"stray line" is not name=value.' }],
  ['board=a\n', { line: 1, detail: 'No line sets "target", so no record starts.' }],
])('the table of %j has a problem', async (text, problem) => {
  const { tables } = await open(text);
  expect((await tables.query('Targets#T')).problems).toMatchObject([problem]);
});

test('read as one record, the page has a problem that names the setting', () => {
  const problemsOf = (text) => parse(text, 'ttc.conf').root.body.problems;
  expect(problemsOf(conf)).toMatchObject([{ detail: expect.stringContaining('record_start=target') }]);
  for (const text of ['a=1\nb=2\na=3\n', 'x=0\na=1\nb=2\na=3\nc=4\n', 'field=a\ntype=int\nfield=b\ntype=int\n']) {
    expect(problemsOf(text)).toEqual([]);
  }
});

const commented = '# lab\n\n# about a\ntarget=a\nip=1\n\n# the spare\ntarget=b\nip=2\n';
const [a, b] = [
  { target: 'a', ip: '1' },
  { target: 'b', ip: '2' },
];

test.each([
  [commented, [b], '# lab\n\n# the spare\ntarget=b\nip=2\n'],
  [commented, [{ ...b, ip: 9 }], '# lab\n\n# the spare\ntarget=b\nip=9\n'],
  [commented, [b, { ...a, ip: '7' }], '# lab\n\n# the spare\ntarget=b\nip=2\n\n# about a\ntarget=a\nip=7\n'],
  [commented, [a, { target: 'c' }, b], commented.replace('# the', 'target=c\n\n# the')],
  [commented, [{ ...a, target: 'z' }, b], commented.replace('=a', '=z')],
  ['# a\ntarget=a\nip=1\n# b\ntarget=b\nip=2\n', [b], '# b\ntarget=b\nip=2\n'],
  ['# lab\ntarget=a\nip=1\n#n=1\n\ntarget=b\nip=2\n', [b, a], '# lab\ntarget=b\nip=2\n\ntarget=a\nip=1\n#n=1\n'],
])('save_all of bare records keeps the text of a stanza with its row: %#', async (before, rows, after) => {
  for (const saved of [(text) => text, (text) => text.trimEnd().replaceAll('\n', '\r\n')]) {
    const { tables, text } = await open(saved(before));
    await tables.act('Targets#T', { action: 'save_all', rows });
    expect(text('ttc.conf')).toBe(saved(after));
  }
});

test('an expansion moves with its row', async () => {
  const { tables, text } = await makeApp({ 's.env': 'target=a\nL="$HOME/x"\ntarget=b\nL=2\n' });
  const rows = [
    { target: 'b', L: '2' },
    { target: 'a', L: '$HOME/x' },
  ];
  await tables.act(
    undefined,
    { action: 'save_all', rows },
    { source: { source_spec: 's.env', record_start: 'target' } },
  );
  expect(text('s.env')).toBe('target=b\nL=2\ntarget=a\nL="$HOME/x"\n');
});

test.each([
  [commented, [{ target: 'c', ip: '3' }, b], 'what became of row 0'],
  ['target=a\nip=1\n\n# rack 2\n\ntarget=b\nip=2\n', [b, a], 'stands apart'],
])('save_all is refused where text could pass to another row: %#', async (before, rows, detail) => {
  const { tables, text } = await open(before);
  await expect(tables.act('Targets#T', { action: 'save_all', rows })).rejects.toThrow(detail);
  expect(text('ttc.conf')).toBe(before);
});

test('shell settings that hold several records have that problem too', () => {
  const problemsOf = (text) => parse(text, 's.env').root.body.problems;
  expect(problemsOf(commented)).toMatchObject([{ detail: expect.stringContaining('record_start=target') }]);
  expect(problemsOf('PATH=/bin\nA=1\nPATH=$PATH:/opt\nB=2\n')).toEqual([]);
});
