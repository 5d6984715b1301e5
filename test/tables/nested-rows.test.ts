import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { block, eventually, makeTables, moin, refusal } from './tables.js';

describe('a mapping of name to record', () => {
  const rigs = 'rigs:\n  bbb:  # old\n    arch: arm\n  nuc:\n    arch: x86\n';

  test('has the column key, which is also the id', async () => {
    const { query, wiki } = await makeTables({ 'm.yaml': rigs });
    const { columns, rows, problems } = await query('m.yaml#rigs', { filter: 'key=nuc' });
    expect(columns.map(({ name }) => name)).toEqual(['key', 'arch']);
    const { version } = await wiki.item('m.yaml#rigs/nuc');
    const data = { key: 'nuc', arch: 'x86' };
    expect(rows).toEqual([{ id: 'nuc', resource: 'm.yaml#rigs/nuc', version, data, colors: {} }]);
    expect(problems).toEqual([]);
  });

  test.each([
    ['m.yaml', 'bbb:  # old\n  arch: arm\nnuc:\n  arch: x86\n', 'bone:  # old\n  arch: armhf\nvf2:\n  arch: riscv\n'],
    [
      'm.json',
      '{"bbb": {"arch": "arm"}, "nuc": {"arch": "x86"}}',
      '{"bone": {"arch": "armhf"}, "vf2": {"arch": "riscv"}}',
    ],
    ['m.toml', '[bbb]\narch = "arm"\n\n[nuc]\narch = "x86"\n', '[bone]\narch = "armhf"\n\n[vf2]\narch = "riscv"\n'],
    ['m.ini', '[bbb]\narch = arm\n\n[nuc]\narch = x86\n', '[bone]\narch = armhf\n\n[vf2]\narch = riscv\n'],
  ])('is written in %s', async (page, before, after) => {
    const { act, text, rows } = await makeTables({ [page]: before });
    const added = await act(page, { action: 'add_record', data: { key: 'vf2', arch: 'riscv' } });
    expect(added).toMatchObject({ id: 'vf2', resource: `${page}#vf2`, data: { key: 'vf2' } });
    const edited = await act(page, { action: 'edit_record', id: 'bbb', data: { key: 'bone', arch: 'armhf' } });
    expect(edited).toMatchObject({ id: 'bone', data: { key: 'bone', arch: 'armhf' } });
    await act(page, { action: 'remove_record', id: 'nuc' });
    expect(text(page)).toBe(after);

    await act(page, { action: 'add_column', name: 'room', value: 'b' });
    await act(page, { action: 'edit_column', name: 'room', to: 'lab' });
    await act(page, { action: 'remove_column', name: 'arch' });
    expect(await rows(page)).toEqual([
      { key: 'bone', lab: 'b' },
      { key: 'vf2', lab: 'b' },
    ]);
    for (const data of [{ lab: 'c' }, { key: 'vf2', lab: 'c' }]) {
      expect((await refusal(act(page, { action: 'add_record', data }))).code).toMatch(/invalid|unrepresentable/);
    }
    await refusal(act(page, { action: 'edit_record', id: 'bone', data: { key: 'vf2' } }));
    expect(await refusal(act(page, { action: 'remove_column', name: 'key' }))).toMatchObject({ field: 'key' });
  });

  test('keeps its order, and reports an entry that is no record', async () => {
    const { query } = await makeTables({ 'm.json': '{"9": {"a": 1}, "note": "x", "2": {"a": 2}}' });
    expect(await query('m.json')).toMatchObject({
      rows: [{ id: '9' }, { id: '2' }],
      problems: [{ resource: 'm.json#note' }],
    });
  });

  test('lets a field named key win, while __key is the name', async () => {
    const { rows, act, text } = await makeTables({ 'm.yaml': 'a:\n  key: F1\n' });
    expect(await rows('m.yaml', { cols: 'key:__key' })).toEqual([{ key: 'F1', __key: 'a' }]);
    await act('m.yaml', { action: 'edit_record', id: 'a', data: { key: 'F2' } });
    await act('m.yaml', { action: 'add_record', data: { __key: 'b', key: 'F3' } });
    expect(text('m.yaml')).toBe('a:\n  key: F2\nb:\n  key: F3\n');
  });

  test('takes an import by key', async () => {
    const { act, text } = await makeTables({ 'm.yaml': rigs });
    await act('m.yaml#rigs', { action: 'import', key: 'key', csv: 'key,arch\nnuc,amd64\nvf2,riscv\n' });
    expect(text('m.yaml')).toBe(`${rigs.replace('x86', 'amd64')}  vf2:\n    arch: riscv\n`);
  });
});

describe('nested rows', () => {
  const run = (board, ...sets) =>
    JSON.stringify({
      metadata: { board },
      sets: sets.map(([name, ...cases]) => ({ name, cases: cases.map((test) => ({ test, ms: 1 })) })),
    });
  const spec = 'runs/*.json#sets/*/cases';
  const pages = {
    'runs/1.json': run('bbb', ['core', 'boot', 'usb'], ['net', 'ping']),
    'runs/2.json': run('rpi', ['core', 'boot']),
    T: block(`source_spec=${spec}`),
  };

  test('have the values of their page and their parent, and say where those live', async () => {
    const { query, wiki, rows } = await makeTables(pages);
    expect((await rows('T'))[0]).toEqual({ page: 'runs/1.json', test: 'boot', ms: 1 });
    const found = await query('T', { filter: 'parent.name=net', cols: 'page:page.metadata.board:parent.name:test' });
    const cell = async (resource) => ({ resource, version: (await wiki.item(resource)).version });
    expect(found.rows).toEqual([
      {
        id: 'runs/1.json#sets/1/cases/0',
        ...(await cell('runs/1.json#sets/1/cases/0')),
        data: { page: 'runs/1.json', 'page.metadata.board': 'bbb', 'parent.name': 'net', test: 'ping' },
        colors: {},
        cells: {
          'page.metadata.board': await cell('runs/1.json#metadata/board'),
          'parent.name': await cell('runs/1.json#sets/1/name'),
        },
      },
    ]);
    expect(await rows('T', { group_by: 'page.metadata.board' })).toEqual([
      { 'page.metadata.board': 'bbb', count: 3 },
      { 'page.metadata.board': 'rpi', count: 1 },
    ]);
    expect((await refusal(query('T', { cols: 'page.board' }))).candidates).toContain('page.metadata.board');
  });

  test('let their own fields win, while the names with __ always mean the place', async () => {
    const { rows, act } = await makeTables({ 'a.yaml': 'name: top\nrows:\n  - {page: 7, parent: {name: own}}\n' });
    const cols = 'page:__page:parent.name:__parent.name:__page.name';
    expect(await rows(undefined, { source_spec: '*.yaml#rows', cols })).toEqual([
      { page: 7, __page: 'a.yaml', 'parent.name': 'own', '__parent.name': 'top', '__page.name': 'top' },
    ]);
    const data = { page: 8, parent: { name: 'new' } };
    const added = await act(undefined, { action: 'add_record', data }, { source: { source_spec: '*.yaml#rows' } });
    expect(added).toMatchObject({ id: 'a.yaml#rows/1', data });
  });

  test('come from mappings, from single records, from one page, and through an alias', async () => {
    const { rows, html } = await makeTables({
      'a.yaml': 'meta: {n: 1}\nboards:\n  bbb:\n    tests: &all\n      boot: {ok: true}\n  rpi:\n    tests: *all\n',
      M: '{{Table(*.yaml#meta)}}\n',
    });
    expect(await rows(undefined, { source_spec: 'a.yaml#boards/*/tests', cols: 'parent.key:key:ok' })).toEqual([
      { 'parent.key': 'bbb', key: 'boot', ok: true },
      { 'parent.key': 'rpi', key: 'boot', ok: true },
    ]);
    expect(await rows(undefined, { source_spec: '*.yaml#meta' })).toEqual([{ page: 'a.yaml', n: 1 }]);
    expect(await html('M')).toMatch(/<td[^>]*>a\.yaml/);
  });

  test('report what gives no rows', async () => {
    const { query } = await makeTables({
      ...pages,
      'runs/3.json': '{"sets": [',
      'runs/4.json': '{"test_sets": []}',
      'runs/5.json': '{"sets": [{"cases": [3]}, {"cases": "none"}]}',
      'runs/6.json': '{"sets": []}',
    });
    const { total, problems } = await query('T');
    expect([total, problems.map(({ resource }) => resource)]).toEqual([
      4,
      ['runs/3.json', 'runs/4.json', 'runs/5.json#sets/0/cases/0', 'runs/5.json#sets/1/cases'],
    ]);
  });

  test('are read again only where a page has changed', async () => {
    const { column, save, wiki, dir } = await makeTables(pages);
    await column('T', 'test', { sortby: 'page.metadata.board' });
    const read = vi.spyOn(wiki, 'page');
    save('runs/1.json', run('zed', ['core', 'mmc']));
    const sorted = () => column('T', 'test', { sortby: 'page.metadata.board' });
    await eventually(sorted).toEqual(['boot', 'mmc']);
    expect(read.mock.calls.map(([name]) => name)).not.toContain('runs/2.json');
    save('runs/0.json', run('abc', ['core', ...Array(300).fill('x')]));
    await eventually(async () => (await sorted()).length).toBe(302);
    fs.rmSync(path.join(dir, 'runs/0.json'));
    await eventually(sorted).toEqual(['boot', 'mmc']);
  });

  test('write each value where it lives', async () => {
    const { act, text, query } = await makeTables(pages);
    const { rows } = await query('T', { cols: 'page:test:parent.name:page.metadata.board', limit: 3 });
    rows[0].data['page.metadata.board'] = 'bone';
    rows[2].data['parent.name'] = 'eth';
    rows[2].data.test = 'arp';
    await act('T', { action: 'save_all', rows: [...rows.toSpliced(1, 1), { id: rows[1].id, remove: true }] });
    expect(text('runs/1.json')).toBe(run('bone', ['core', 'boot'], ['eth', 'arp']));

    const edit = (data, more) => refusal(act('T', { action: 'edit_record', id: rows[0].id, data, ...more }));
    expect(await edit({ 'page.metadata.board': 'x' }, { cells: rows[0].cells })).toMatchObject({ code: 'stale' });
    for (const column of ['page', 'page.sets', 'parent.cases']) {
      expect(await edit({ [column]: 'x' })).toMatchObject({ code: 'invalid', field: column });
    }
    const twice = [rows[0], rows[2]].map(({ id }, index) => ({ id, data: { 'page.metadata.board': `b${index}` } }));
    expect(await refusal(act('T', { action: 'save_all', rows: twice }))).toMatchObject({ edit: 1 });
  });

  test('are added to the list that page and parent choose', async () => {
    const { act, text } = await makeTables({ ...pages, 'runs/3.json': '{"sets": [{"name": "new"}]}' });
    const add = (data) => act('T', { action: 'add_record', data: { ...data, test: 'dns', ms: 1 } });
    expect(await refusal(add({}))).toMatchObject({ field: 'page' });
    expect(await refusal(add({ page: 'T' }))).toMatchObject({ field: 'page' });
    expect(await refusal(add({ page: 'runs/1.json' }))).toMatchObject({ code: 'ambiguous' });
    expect(await add({ page: 'runs/1.json', 'parent.name': 'net' })).toMatchObject({
      id: 'runs/1.json#sets/1/cases/1',
    });
    expect(text('runs/1.json')).toBe(run('bbb', ['core', 'boot', 'usb'], ['net', 'ping', 'dns']));
    expect(await add({ page: 'runs/3.json' })).toMatchObject({ id: 'runs/3.json#sets/0/cases/0' });
  });

  test.each([
    ['r.yaml', 'cases', 'board: bbb\ncases:\n  - test: boot  # slow\n  - test: usb\n'],
    ['r.toml', 'cases', 'board = "bbb"\n\n[[cases]]\ntest = "boot"  # slow\n\n[[cases]]\ntest = "usb"\n'],
    ['r.jsonl', '*', '{"test": "boot"}\n{"test": "usb"}\n'],
    ['r.csv', '*', 'test\nboot\nusb\n'],
    ['r.md', 'Cases', '---\nboard: bbb\n---\n# Cases\n\n| test |\n| ---- |\n| boot |\n| usb |\n'],
    ['rWiki', 'Cases', `; board: bbb\n\n= Cases =\n${moin('test', 'boot', 'usb')}`],
  ])('are written in %s', async (page, at, before) => {
    const { act, text, query, rows, wiki } = await makeTables({ [page]: before, T: block(`source_spec=r*#${at}`) });
    const found = await query('T');
    expect(found.problems).toEqual([]);
    const [first, second] = found.rows;
    expect((await wiki.item(first.resource)).version).toBe(first.version);
    await act('T', { action: 'edit_record', id: first.id, version: first.version, data: { test: 'init' } });
    if (before.includes('bbb')) await act('T', { action: 'edit_record', id: first.id, data: { 'page.board': 'rpi' } });
    expect(text(page)).toBe(before.replace('boot', 'init').replace('bbb', 'rpi'));
    expect(await act('T', { action: 'add_record', data: { test: 'mmc' } })).toMatchObject({ data: { test: 'mmc' } });
    await act('T', { action: 'remove_record', id: second.id });
    await act('T', { action: 'add_column', name: 'ok', value: 'y' });
    await act('T', { action: 'edit_column', name: 'test', to: 'name' });
    expect(await rows('T')).toEqual([
      { page, name: 'init', ok: 'y' },
      { page, name: 'mmc', ok: 'y' },
    ]);
    await act('T', { action: 'remove_column', name: 'ok' });
    expect((await rows('T'))[0]).toEqual({ page, name: 'init' });
  });
});

test.each([
  [{ source_spec: 'runs/*.json' }],
  [{ source_spec: 'runs/*.json#cases' }],
  [{ source_spec: 'runs/.*', match_spec: '<tbwikidb>' }],
  [{ source_spec: 'runs/*', match_spec: 'record_start=case\nname=(case)' }],
])('a pattern that matches no page is a problem, until one does: %j', async (source) => {
  const { query, save } = await makeTables({ Other: 'x' });
  expect((await query(undefined, source)).problems).toMatchObject([{ detail: /No page matches/ }]);
  save('runs/1.json', '{"cases": []}');
  await eventually(async () => JSON.stringify((await query(undefined, source)).problems)).not.toMatch(/No page/);
});
