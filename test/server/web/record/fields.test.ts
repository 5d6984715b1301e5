import { describe, expect, test } from 'vitest';
import { encode, makeApp } from '../../../support/app.js';
import { bug, fields, tracker } from './tracker.js';

const entities = { quot: '"', amp: '&', lt: '<', gt: '>', '#39': "'" };
const unescaped = (text) => text.replace(/&(quot|amp|lt|gt|#39);/g, (_, name) => entities[name]);
const textIn = (markup) => unescaped(markup.replace(/<[^>]*>/g, '')).replace(/\s+/g, ' ');

async function open(pages, options) {
  const site = await makeApp(pages, options);
  const screen = async (resource, query = 'action=show&wait=1') =>
    (await site.send('GET', `/wiki/${encode(resource)}?${query}`)).body;
  /** Opens a field's form, and gives a function that sends it with this text. */
  const form = async (resource, column) => {
    const body = await screen(resource, new URLSearchParams({ action: 'edit_field', column }));
    const [, action, inner] = /<dd><form class="field-editor"[^>]* action="([^"]*)"(.*?)<\/form>/s.exec(body);
    const hidden = [...inner.matchAll(/type="hidden" name="([^"]*)" value="([^"]*)"/g)];
    const values = hidden.map(([, name, value]) => [unescaped(name), unescaped(value)]);
    return (text) =>
      site.send('POST', unescaped(action), String(new URLSearchParams([...values, [`0.${column}`, text]])), {
        'content-type': 'application/x-www-form-urlencoded',
      });
  };
  return { ...site, screen, form, set: async (resource, column, text) => (await form(resource, column))(text) };
}

describe('a field without a table', () => {
  test.each([
    ['Note', 'Intro\r\n; Size:  5\r\n; B: x\r\n', '', 'Size', '6', '5', '6'],
    ['Twice', '; A: one\n; A: two\n', '', 'A', 'three', 'two', 'three'],
    ['board', '# why\nbaud=9600\nname=x\n', '', 'baud', '115200', '9600', '115200'],
    ['a.json', '{ "n":  5, "s": "7" }', '', 'n', '6.5', '5', '6.5'],
    ['a.json', '{ "n":  5, "s": "7" }', '', 's', '8', '"7"', '"8"'],
    ['a.json', '{"n": 1}', '', 'n', '12345678901234567890', '1', '12345678901234567890'],
    ['a.json', '{"m": {"on": true, "k": null}}', '', 'm.on', 'false', 'true', 'false'],
    ['a.json', '{"m": {"on": true, "k": null}}', '', 'm.k', '3', 'null', '3'],
    ['a.json', '{"__proto__": "a"}', '', '__proto__', 'b', '"a"', '"b"'],
    ['a.json', '{"l": [1, 2]}', '', 'l', '[1,3]', '2', '3'],
    ['a.yaml', 'tags: [a, b] # why\nv: x\n', '', 'tags', 'a\r\nc\r\n', 'b]', 'c]'],
    ['a.yaml', 'm:\n  day: 2024-03-01 # why\n', '#m', 'day', '2024-04-02', '03-01', '04-02'],
    ['a.toml', '[t]\nday = 2024-03-01 # why\n', '', 't.day', '2024-04-02', '03-01', '04-02'],
    ['a.toml', 'f = 1.5\n', '', 'f', '2.0', '1.5', '2.0'],
    ['a.ini', '; why\n[s]\nport = 80\n', '', 's.port', '81', '80', '81'],
    ['a.env', 'export NAME="a b" # why\n', '', 'NAME', 'c d', 'a b', 'c d'],
    ['a.md', '---\nn: 1 # why\nm: {k: x}\n---\nText\n', '', 'n', '2', '1', '2'],
    ['a.md', '---\nn: 1 # why\nm: {k: x}\n---\nText\n', '', 'm.k', 'z', 'x}', 'z}'],
    ['a.md', '# Head\n\nowner:: ann\n\nText\n', '', 'owner', 'bob', 'ann', 'bob'],
    ['a.csv', 'id,n\r\na, 1\r\nb,2\r\n', '#id=b', 'n', '3', '2', '3'],
    ['a.json', '[{"n": 1}, {"n": 2}]', '#1', 'n', '3', '2', '3'],
  ])('%s %j%s: %s', async (page, text, path, column, typed, before, after) => {
    const { set, text: stored } = await open({ [page]: text });
    expect((await set(page + path, column, typed)).statusCode).toBe(303);
    expect(stored(page)).toBe(text.replace(before, after));
  });

  test('keeps its type, and a refusal keeps what was typed', async () => {
    const { set, text: stored } = await open({ 'a.json': '{"n": 5}' });
    const { statusCode, body } = await set('a.json', 'n', '<five>');
    expect([statusCode, stored('a.json')]).toEqual([422, '{"n": 5}']);
    expect(body).toContain('value="&lt;five&gt;"');
    expect(body).toContain('This field holds a number');
  });

  test("keeps others' edits, and asks before it replaces one", async () => {
    const { form, put, text: stored, ...site } = await open({ 'a.yaml': 'a: x\nb: x\n' });
    const [saveA, saveB] = [await form('a.yaml', 'a'), await form('a.yaml', 'b')];
    await put('a.yaml#b', 'theirs');
    await saveA('mine');
    expect((await saveB('mine')).body).toContain('Someone changed this to &quot;theirs&quot;');
    expect(stored('a.yaml')).toBe('a: mine\nb: theirs\n');
    await site.delete('a.yaml');
    expect((await saveB('not lost')).body).toContain('value="not lost"');
  });

  test('a value that another hides has no link', async () => {
    const { screen } = await open({ 'a.json': '{"a.b": 1, "a": {"b": 2}}', Twice: '; A: 1\n; A: 1\n' });
    for (const page of ['a.json', 'Twice']) expect((await screen(page)).match(/edit-field/g)).toHaveLength(1);
  });
});

describe('a record of a table', () => {
  test('has its title, references, missing and computed fields, and prose', async () => {
    const body = await (await open(tracker)).screen('Bug_1');
    expect(body).toContain('<h1>Fan rattles</h1>');
    expect(body).toContain('<a href="/wiki/Lab%23Data/id=bbb">bbb</a>');
    expect(textIn(body)).toMatch(/A record of Bugs \/ All.*bbb BeagleBone.*DueNot set Cost100 computed.*It is loud/);
    expect(body).not.toContain('Edit Cost');
  });

  test('obeys the rules of the table that has the most', async () => {
    const { set, text: stored } = await open({
      ...tracker,
      A: '{{{#!Table\nsource_spec=Bug_.*\nmatch_spec=<tbwikidb>\n}}}\n',
    });
    expect((await set('Bug_1', 'Status', 'later')).body).toContain('It takes one of: open, done');
    expect((await set('Bug_1', 'Board', 'nope')).statusCode).toBe(422);
    await set('Bug_1', 'Due', '2027-01-02');
    expect(stored('Bug_1')).toBe(bug.replace('2\n', '2\n; Due: 2027-01-02\n'));
  });

  test.each([
    ['r/*.json', 'r/a.json', '{"m": {"s": "a"}}', 'r/a.json', 'm.s'],
    ['r/*.json#rows', 'r/a.json', '{"rows": [{"s": "b"}, {"s": "a"}]}', 'r/a.json#rows/1', 's'],
    ['a.yaml', 'a.yaml', 'one:\n  s: b\ntwo:\n  s: a\n', 'a.yaml#two', 's'],
    ['a.csv', 'a.csv', 'id,s\n1,b\n2,a\n', 'a.csv#id=2', 's'],
  ])('is found through source_spec=%s', async (spec, page, text, resource, column) => {
    const T = `{{{#!Table\nsource_spec=${spec}\nfield=${column}\npossible_values="""a\nb\nc"""\n}}}\n`;
    const { set, text: stored } = await open({ T, [page]: text });
    expect((await set(resource, column, 'd')).statusCode).toBe(422);
    await set(resource, column, 'c');
    expect(stored(page)).toBe(text.replace('a', 'c'));
  });

  test('a row is followed when it moves, and when its key changes', async () => {
    const { form, text: stored, write } = await open({ 'a.csv': 'id,n\na,1\nb,2\n' });
    const save = await form('a.csv#id=b', 'id');
    await write([{ op: 'remove', resource: 'a.csv#id=a' }]);
    expect((await save('c')).headers.location).toMatch(/^\/wiki\/a.csv%23id=c#/);
    expect(stored('a.csv')).toBe('id,n\nc,2\n');
  });

  test('says so if its table cannot be read', async () => {
    const { screen } = await open({ Bug_1: bug, Schema: fields });
    expect(textIn(await screen('Bug_1'))).toContain('The rules of a table that may have this record are not applied');
  });

  test('a reader gets no controls, and a page that is no record nothing new', async () => {
    const body = await (await open(tracker, { readOnly: true })).screen('Bug_1');
    expect(body).toContain('computed');
    expect(body).not.toMatch(/edit_field|Not set/);
    expect(await (await open(tracker)).screen('Diary')).not.toMatch(/edit_field|referrers|table-note/);
  });

  test('what refers to it is said in words', async () => {
    const { screen } = await open(tracker);
    const listed = async (resource) => textIn(await screen(resource, 'action=referrers&part=1'));
    expect(await listed('Bug_1')).toMatch(/recordDiary links to it\.Schema uses it in a table\.$/);
    expect(await listed('Lab#Data/id=bbb')).toContain('Fan rattles (Bug_1) has it as its Board.');
    expect(await listed('Lab#Data/id=rpi')).toBe('');
  });

  test('a new one takes only the filters that name one value that it may have', async () => {
    const { screen } = await open(tracker);
    const filters = [
      'Summary=Fan*',
      'Due=2027-01',
      'Hours=3',
      'Status=later',
      'Board!=bbb',
      'Cost=150',
      'Summary not in ["a"]',
      'Summary in ["a", "b"]',
      'Board in ["rpi"]',
      'x',
    ];
    const body = await screen(
      'Bugs#All',
      new URLSearchParams([['action', 'add_record'], ...filters.map((it) => ['filter', it])]),
    );
    const values = [...body.matchAll(/name="0\.(\w+)" value="([^"]+)"/g)].map(([, name, value]) => [name, value]);
    expect(values).toEqual([
      ['Board', 'rpi'],
      ['Hours', '3'],
    ]);
    expect(body).toContain('<option value="open" selected>');
  });
});
