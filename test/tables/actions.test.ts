import { describe, expect, test } from 'vitest';
import { block, makeTables, moin, refusal } from './tables.js';

const add = (data, more) => ({ action: 'add_record', data, ...more });
const edit = (id, data, version) => ({ action: 'edit_record', id, data, version });
const remove = (id, version) => ({ action: 'remove_record', id, version });
const saveAll = (...rows) => ({ action: 'save_all', rows });
const addColumn = (name, value) => ({ action: 'add_column', name, value });
const rename = (name, to) => ({ action: 'edit_column', name, to });
const drop = (name) => ({ action: 'remove_column', name });

const wiki = '||a ||b   ||\r\n||1 ||x   ||\r\n||2 ||y   ||\r\n';
const json = '[\n  {"a": 1.50, "b": "x"},\n  {"a": 2, "m": {"k": 1, "l": 2}}\n]\n';
const yaml = '- a: 1  # one\n  b: x\n- a: 0x2\n';

describe('on one page', () => {
  test.each([
    ['P', wiki, add({ b: 'z' }), `${wiki}||  ||z   ||\r\n`],
    ['P', wiki, edit('1', { b: 'yy', a: '2' }), wiki.replace('y ', 'yy')],
    ['P', wiki, edit('0', { b: null }), wiki.replace('x', ' ')],
    ['P', wiki, remove('0'), wiki.replace('||1 ||x   ||\r\n', '')],
    [
      'P',
      wiki,
      saveAll({ id: '0', remove: true }, { id: '1', data: { a: '3' } }, { data: { a: '4', b: 'z' } }),
      '||a ||b   ||\r\n||3 ||y   ||\r\n||4 ||z   ||\r\n',
    ],
    ['P', wiki, saveAll({ a: '2', b: 'y' }), wiki.replace('||1 ||x   ||\r\n', '')],
    ['P', wiki, saveAll(), wiki],
    ['P', wiki, addColumn('c d', 0), '||a ||b   ||c d||\r\n||1 ||x   ||0||\r\n||2 ||y   ||0||\r\n'],
    ['P', wiki, rename('b', 'c'), wiki.replace('b', 'c')],
    ['P', wiki, drop('a'), '||b   ||\r\n||x   ||\r\n||y   ||\r\n'],
    ['P', '', add({ a: '1' }), '||a||\n||1||\n'],
    ['l.json', json, edit('1', { 'm.k': 5 }), json.replace('"k": 1', '"k": 5')],
    ['l.json', json, edit('1', { m: { k: 5 } }), json.replace('"k": 1', '"k": 5')],
    ['l.json', json, edit('0', { b: null, 'm.k': 'n' }), json.replace('"b": "x"', '"m": {"k": "n"}')],
    ['l.json', json, addColumn('m.z', 0), json.replace('"x"', '"x", "m.z": 0').replace('"l": 2', '"l": 2, "z": 0')],
    ['l.json', '[{"a": 1}]', add({ a: null }), '[{"a": 1}, {"a": null}]'],
    ['l.json', json, remove('1'), '[\n  {"a": 1.50, "b": "x"}\n]\n'],
    ['l.json', json, rename('a', 'z'), json.replaceAll('"a"', '"z"')],
    ['l.json', json, rename('m.k', 'm.z'), json.replace('"k"', '"z"')],
    ['l.json', json, drop('m.k'), json.replace('"k": 1, ', '')],
    ['l.yaml', yaml, add({ a: 3 }), `${yaml}- a: 3\n`],
    ['l.yaml', yaml, addColumn('c', 'v'), '- a: 1  # one\n  b: x\n  c: v\n- a: 0x2\n  c: v\n'],
    ['l.yaml', yaml, rename('a', 'z'), yaml.replaceAll('a:', 'z:')],
    ['l.yaml', yaml, drop('b'), yaml.replace('  b: x\n', '')],
  ])('%s, case %#', async (page, before, action, after) => {
    const { act, text } = await makeTables({ [page]: before });
    await act(page, action);
    expect(text(page)).toBe(after);
  });

  test('the answer is the row as stored', async () => {
    const { act, query } = await makeTables({ P: block(`field=b\ncolors=z:red\n${moin('a|b', '1|x')}`) });
    const result = await act('P#T', add({ a: '2', b: 'z' }));
    expect(result).toMatchObject({ ...(await query('P#T')).rows[1], added: 1, message: /^Added P#T.*a=2\.$/ });
    expect(await act('P#T', edit('1', { b: 'z' }))).toMatchObject({
      id: '1',
      revision: null,
      changed: 0,
      message: 'Nothing changed.',
    });
  });

  test('rows that are sent back as they were read change nothing', async () => {
    const { act, query } = await makeTables({ 'l.json': '[{"a": null, "m": {"b": null}, "n": 1.50}]' });
    expect(await act('l.json', saveAll(...(await query('l.json')).rows))).toMatchObject({ revision: null });
  });

  test('a row that has shifted is caught by its version', async () => {
    const { act, query, save, text } = await makeTables({ P: moin('s', 'open', 'done') });
    const { version } = (await query('P')).rows[1];
    save('P', moin('s', 'new', 'open', 'done'));
    for (const action of [
      edit('1', { s: 'x' }, version),
      remove('1', version),
      saveAll({ id: '1', version, data: {} }),
    ]) {
      expect(await refusal(act('P', action))).toMatchObject({ code: 'stale', current: { data: { s: 'open' } } });
    }
    await act('P', remove('2', version));
    expect(text('P')).toBe(moin('s', 'new', 'open'));
  });

  test('many rows change in one write that keeps the others as they are written', async () => {
    const lines = Array.from({ length: 3000 }, (_, at) => `${at}|<#eeeeee>v${' '.repeat(at % 3)}`);
    const { act, text } = await makeTables({ P: moin('n|v', ...lines) });
    const rows = lines.map((_, at) =>
      at % 2 ? { id: String(at), remove: true } : { id: String(at), data: { v: 'w' } },
    );
    expect(await act('P', saveAll(...rows))).toMatchObject({ changed: 1500, removed: 1500 });
    expect(text('P')).toBe(moin('n|v', ...lines.filter((_, at) => at % 2 === 0).map((line) => line.replace('v', 'w'))));
  });

  test('actions at the same moment all land', async () => {
    const { act, column } = await makeTables({ P: moin('n') });
    const results = await Promise.all(Array.from({ length: 20 }, (_, n) => act('P', add({ n }))));
    const stored = await column('P', 'n');
    expect(results.map(({ id }) => stored[id])).toEqual(Array.from({ length: 20 }, (_, n) => String(n)));
  });

  test("a form's text takes the type of its column", async () => {
    const { act, text } = await makeTables({ 'l.json': '[{"n": 1, "ok": true, "l": [1], "s": "7"}, {"o": "x"}]' });
    await act('l.json', edit('0', { n: '2.50', ok: 'false', l: '[2]', s: '8', o: '' }), { fromText: true });
    expect(text('l.json')).toBe('[{"n": 2.50, "ok": false, "l": [2], "s": "8"}, {"o": "x"}]');
  });
});

describe('a refused action changes nothing', () => {
  const rules = 'field=s\npossible_values="""open\ndone"""\nfield=n\ntype=Number\nfield=d\ntype=Date\nfilter=d!=x';
  const P = block(`${rules}\n${moin('s|n|d|t', 'odd|1| |a', 'open|2| |b')}`);

  test.each([
    [add({ s: 'bogus' }), { code: 'invalid', field: 's', message: /one of: open, done/ }],
    [edit('1', { n: '1,5' }), { code: 'invalid', field: 'n' }],
    [edit('1', { d: '2023-02-30' }), { code: 'invalid', field: 'd' }],
    [edit('1', { nope: '1' }), { code: 'bad_request', field: 'nope' }],
    [edit('1', { n: '3', t: 'a||b' }), { code: 'unrepresentable', field: 't' }],
    [edit('2', {}), { code: 'not_found' }],
    [remove('01'), { code: 'not_found' }],
    [saveAll({ id: '0', data: { t: 'ok' } }, { id: '1', data: { s: 'x' } }), { code: 'invalid', field: 's', edit: 1 }],
    [saveAll({ data: { t: 'ok' } }, { data: { n: '1', t: 'a\nb' } }), { code: 'unrepresentable', field: 't', edit: 1 }],
    [saveAll({ id: '0', data: {} }, { id: '0', remove: true }), { code: 'bad_request', edit: 1 }],
    [saveAll({ id: '0', t: 'x' }), { code: 'bad_request' }],
    [saveAll({ s: 'bogus' }), { code: 'invalid', edit: 0 }],
    [addColumn('t'), { code: 'invalid', field: 'name' }],
    [addColumn(' '), { code: 'invalid' }],
    [rename('t', 'n'), { code: 'invalid', field: 'to' }],
    [drop('nope'), { code: 'bad_request' }],
    [drop('d'), { code: 'invalid', message: /A filter uses/ }],
    [{ action: 'explode' }, { code: 'bad_request' }],
  ])('%j', async (action, facts) => {
    const { act, text } = await makeTables({ P });
    expect(await refusal(act('P#T', action))).toMatchObject(facts);
    expect(text('P')).toBe(P);
  });

  test('nor does a dry run', async () => {
    const { act, text } = await makeTables({ P });
    expect(await act('P#T', remove('1'), { dryRun: true })).toMatchObject({ revision: null, diff: /^-\|\|open/m });
    expect(text('P')).toBe(P);
  });

  test('but a value that broke a rule before does not block its row', async () => {
    const { act } = await makeTables({ P });
    expect(await act('P#T', edit('0', { s: 'odd', t: 'c' }))).toMatchObject({ changed: 1 });
  });
});

describe('on many pages', () => {
  const tracker = {
    Issue_0009: '; Status: open\n\n= Notes =\nslow\n',
    Issue_0013: '= Notes =\nonly text\n',
    Issue_old_9000: '; Status: done\n',
    Issue_template: '; Status: new\n; Owner:\n\n= Notes =\n',
    T: block('source_spec=Issue.*\nmatch_spec=<tbwikidb>'),
  };

  test('a new record is a copy of the template, with the next number', async () => {
    const { act, text } = await makeTables(tracker);
    expect(await act('T#T', add({ Owner: 'qa', Notes: 'one\ntwo' }))).toMatchObject({
      id: 'Issue_0014',
      data: { Status: 'new' },
    });
    expect(text('Issue_0014')).toBe('; Status: new\n; Owner: qa\n\n= Notes =\none\ntwo\n');
  });

  test('a record may gain a field, but not one that differs from a column only by case', async () => {
    const { act } = await makeTables(tracker);
    expect(await act('T#T', edit('Issue_0009', { Due: 'May' }))).toMatchObject({ data: { Due: 'May' } });
    expect(await refusal(act('T#T', add({ status: 'x' })))).toMatchObject({ code: 'bad_request', field: 'status' });
  });

  test.each([
    ['a new record', {}, add({ Name: 'cp', 'SEE ALSO': 'mv' })],
    ['a copy of the template', { Man_template: '; Name:\n' }, add({ Name: 'cp', 'SEE ALSO': 'mv' })],
    ['an edit', { Man2: '; Name: cp\n' }, edit('Man2', { 'SEE ALSO': 'mv' })],
    ['an import', {}, { action: 'import', csv: 'name,see also\ncp,mv\n' }],
  ])('%s keeps a short value in the column of a section with a space in its name', async (_, pages, action) => {
    const { act, rows } = await makeTables({
      Man1: '; Name: ls\n\n= SEE ALSO =\ndir\n',
      T: block('source_spec=Man.*\nmatch_spec=<tbwikidb>'),
      ...pages,
    });
    await act('T#T', action);
    expect((await rows('T#T'))[1]).toEqual({ Name: 'cp', 'SEE ALSO': 'mv' });
  });

  test('settings that name a nested column follow the column that holds it', async () => {
    const settings = (m) => `source_spec=r/*\ncols=id:${m}.b:m.flat\nsortby=${m}.b:alpha\nfield=${m}.b\ntype=Text`;
    const { act, text, save } = await makeTables({
      'r/1.json': '{"id": 1, "m": {"b": "x"}, "m.flat": 2}',
      T: block(`${settings('m')}\nfilter=(m.b != "y")`),
    });
    await act('T#T', rename('m', 'meta'));
    expect(text('T')).toBe(block(`${settings('meta')}\nfilter=(meta.b != "y")`));
    expect(await refusal(act('T#T', drop('meta')))).toMatchObject({ message: /A filter uses/ });
    save('T', block(settings('meta')));
    await act('T#T', drop('meta'));
    expect(text('T')).toBe(block('source_spec=r/*\ncols=id:m.flat'));
  });

  test('records added at the same moment take different numbers', async () => {
    const { act, query } = await makeTables(tracker);
    const results = await Promise.all(Array.from({ length: 10 }, () => act('T#T', add({}))));
    expect(results.map(({ id }) => id).sort()).toEqual(Array.from({ length: 10 }, (_, at) => `Issue_00${14 + at}`));
    expect((await query('T#T')).total).toBe(13);
  });

  test.each([
    ['Book.*', { Book9: 'a=1\n' }, 'Book10', 'a=2\n'],
    ['Book.*', {}, 'Book0001', 'a=2\n'],
    ['Book.*', { Book1: '; a: 1\n', Book2: 'torn=\n"' }, 'Book3', '; a: 2\n'],
    ['r/*.yaml', { 'r/run-07.yaml': 'a: x\n' }, 'r/run-08.yaml', 'a: "2"\n'],
    ['r/*.json', { 'r/template.json': '{"a": 0, "b": 1}' }, 'r/0001.json', '{"a": "2", "b": 1}'],
  ])('a new page of %s is like the others: case %#', async (source_spec, pages, page, content) => {
    const { act, text } = await makeTables(pages);
    await act(undefined, add({ a: '2' }), { source: { source_spec } });
    expect(text(page)).toBe(content);
  });

  test('a new page can be named, but must belong to the table', async () => {
    const { act, text } = await makeTables({ 'b/x': 'record=x\n', T: block('source_spec=b/?') });
    await act('T#T', add({ record: 'y' }, { page: 'b/y' }));
    expect(text('b/y')).toBe('record=y\n');
    for (const page of [undefined, 'b/x', 'Other']) {
      expect(await refusal(act('T#T', add({ a: '1' }, { page })))).toMatchObject({ code: 'invalid', field: 'page' });
    }
    expect(await refusal(act('T#T', edit('y', { record: 'x' })))).toMatchObject({ code: 'invalid', field: 'record' });
  });

  test('only rows can be edited and removed, as they are on disk at that moment', async () => {
    const { act, query, save, text, exists } = await makeTables(tracker);
    const { version } = (await query('T#T')).rows[0];
    save('Issue_0009', '; Status: open\n; Seen: yes\n');
    expect(await refusal(act('T#T', remove('Issue_0009', version)))).toMatchObject({ code: 'stale' });
    await act('T#T', saveAll({ id: 'Issue_0009', data: { Status: 'done' } }, { id: 'Issue_0013', remove: true }));
    expect([text('Issue_0009'), exists('Issue_0013')]).toEqual(['; Status: done\n; Seen: yes\n', false]);
    for (const id of ['T', 'Issue_template', 'Issue_0013']) {
      expect(await refusal(act('T#T', remove(id)))).toMatchObject({ code: 'not_found' });
    }
  });

  test('an id that two pages have is ambiguous', async () => {
    const { act, text } = await makeTables({ B1: 'record=x\n', B2: 'record=x\n', T: block('source_spec=B.*') });
    expect(await refusal(act('T#T', remove('x')))).toMatchObject({ code: 'ambiguous', candidates: ['B1', 'B2'] });
    expect(await act('T#T', edit('B2', { record: 'y' }))).toMatchObject({ id: 'y' });
    expect(text('B1')).toBe('record=x\n');
  });

  const mixed = {
    R1: '# c\na=0\nb=2\na = 1\n',
    R2: '; b: 2\n\n= a =\n1\n',
    'R3.json': '{"a": 1, "b": 2}',
    R_template: 'a=\nb=\n',
  };

  test.each([
    [
      addColumn('c', 'v'),
      ['# c\na=0\nb=2\na = 1\nc = v\n', '; b: 2\n; c: v\n\n= a =\n1\n', '{"a": 1, "b": 2, "c": "v"}', 'a=\nb=\nc=v\n'],
    ],
    [rename('a', 'z'), ['# c\nb=2\nz = 1\n', '; b: 2\n\n= z =\n1\n', '{"z": 1, "b": 2}', 'z=\nb=\n']],
    [drop('a'), ['# c\nb=2\n', '; b: 2\n', '{"b": 2}', 'b=\n']],
  ])('%j is one write over every page and the template', async (action, after) => {
    const { act, text, wiki } = await makeTables({ ...mixed, T: block('source_spec=R.*') }, { limits: { edits: 2 } });
    const { revision } = await act('T#T', action);
    expect(Object.keys(mixed).map(text)).toEqual(after);
    const { changes } = await wiki.changes(revision - 1);
    expect(changes.map(({ page }) => page).sort()).toEqual(Object.keys(mixed));
  });

  test('one page that cannot take a column stops all', async () => {
    const { act, text } = await makeTables({
      R1: 'a=1\n',
      R2: Buffer.from('a=\xe9\n', 'latin1'),
      T: block('source_spec=R.*'),
    });
    expect(await refusal(act('T#T', addColumn('c', '😀')))).toMatchObject({ code: 'unrepresentable', resource: 'R2' });
    expect(text('R1')).toBe('a=1\n');
  });
});

describe("a table's settings follow its columns", () => {
  const settings = (name) =>
    `cols=k:${name}\nsortby=${name}:rev_int\nshow_record=%(${name})s a\nfield=${name}\ntype=Number\nfield=k\ntype=Text\n`;

  test('through a rename', async () => {
    const page = (name) =>
      block(`${settings(name)}filter=${name}>0\nfilter=(int(${name}) < 5 or k == "a")\n${moin(`k|${name}`, 'x|1')}`);
    const { act, text } = await makeTables({ P: page('a') });
    expect((await act('P#T', rename('a', 'z'))).message).toBe('Renamed the column a to z, also in 6 settings.');
    expect(text('P')).toBe(page('z'));
  });

  test('when the last of them goes', async () => {
    const { act, text } = await makeTables({ P: block(`sortby=a\n${moin('k|a')}`) });
    await act('P#T', drop('a'));
    expect(text('P')).toBe(block(moin('k')));
  });

  test('through a removal', async () => {
    const { act, text } = await makeTables({ P: block(`source_spec=D\n${settings('a')}`), D: moin('k|a', 'x|1') });
    await act('P#T', drop('a'));
    expect(text('P')).toBe(block('source_spec=D\ncols=k\nshow_record=" a"\nfield=k\ntype=Text\n'));
  });
});

test('on a long YAML list, actions leave each row its own text', async () => {
  const row = (n, key = 'mode', state = 'open') => `- state: ${state} # row ${n}\n  ${key}: !T${n} 0644\n`;
  const all = [...Array(300).keys()];
  const { act, text } = await makeTables({ 'l.yaml': all.map((n) => row(n)).join('') });
  const rows = all.map((n) => (n % 2 ? { id: String(n), data: { state: 'done' } } : { id: String(n), remove: true }));
  await act('l.yaml', saveAll(...rows));
  await act('l.yaml', rename('mode', 'rights'));
  expect(text('l.yaml')).toBe(all.flatMap((n) => (n % 2 ? [row(n, 'rights', 'done')] : [])).join(''));
});
