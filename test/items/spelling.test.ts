import { describe, expect, test } from 'vitest';
import { makeApp } from '../support/app.js';
import { append, expectEditOf, patch, set, update } from '../support/edit.js';

const env = 'L="$HOME/x" # c\nM=1\n';
const csv = 'id,v,w\na,=1+1,x\nb,2,y\n';
const ini = '[s]\nv\n[t]\nk = 1\n';

describe('a revert', () => {
  /** The text of a page after some edits and a revert of one item to the time before them. */
  async function reverted(page, before, path, edits) {
    const { wiki, text } = await makeApp();
    const { revision } = await wiki.write([{ op: 'set', resource: page, content: before }]);
    for (const { path, ...edit } of edits) await wiki.write([{ ...edit, resource: page + path }]);
    await wiki.write([{ op: 'revert', resource: page + path, rev: revision }]);
    return text(page);
  }

  test.each([
    ['h.env', env, '#L'],
    ['h.env', 'L=~/x\n', '#L'],
    ['p.csv', csv, '#id=a/v'],
    ['p.ini', ini, '#s/v'],
    ['p.conf', 'a=1\nb=2\n', '#a'],
  ])('brings back the source text in %s: %j', async (page, before, path) => {
    expect(await reverted(page, before, path, [set(path, 'z')])).toBe(before);
    expect(await reverted(page, before, path, [set(path, 'two\nlines'), set(path, 'z')])).toBe(before);
  });

  test('restores an expansion that was quoted, and leaves a newer comment', async () => {
    const edit = set('#L', "L='$HOME/x' # new", { part: 'outer' });
    expect(await reverted('h.env', env, '#L', [edit])).toBe('L="$HOME/x" # new\nM=1\n');
  });

  test.each([set('#id=a/v', 'z'), { op: 'remove', path: '#id=a' }])(
    'keeps the formula of a row under another header, after $op',
    async (edit) => {
      const edits = [edit, { op: 'add_column', path: '', name: 'n', value: '' }];
      expect(await reverted('p.csv', csv, '#id=a', edits)).toMatch(/^a,=1\+1,x/m);
    },
  );
});

test.each([
  ['h.env', env, 'copy', '/L', '/N', `${env}N="$HOME/x"\n`],
  ['h.env', env, 'move', '/L', '/M', 'M="$HOME/x"\n'],
  ['h.env', `A="$X"\nB='$X'\n`, 'copy', '/B', '/A', `A='$X'\nB='$X'\n`],
  ['p.csv', csv, 'copy', '/0/v', '/1/w', csv.replace('y', '=1+1')],
  ['p.csv', csv, 'copy', '/0', '/-', `${csv}a,=1+1,x\n`],
  ['p.ini', ini, 'move', '/s/v', '/t/v', '[s]\n[t]\nk = 1\nv\n'],
  ['p.ini', ini, 'copy', '/s', '/u', `${ini}[u]\nv\n`],
])('a JSON Patch keeps the spelling of a value: %s %#', (page, before, op, from, path, after) =>
  expectEditOf(page, before, patch('', { op, from, path })).toGive(after),
);

describe('a move', () => {
  test('keeps a formula under other columns', async () => {
    const { wiki, text } = await makeApp({ 'p.csv': csv, 'q.csv': 'v;id;w\n1;c;z\n' });
    await wiki.write([{ op: 'move', resource: 'p.csv#id=a', to: 'q.csv' }]);
    expect(text('q.csv')).toBe('v;id;w\n1;c;z\n=1+1;a;x\n');
  });

  test('keeps an expansion, or is refused', async () => {
    const { wiki, text } = await makeApp({ 'h.env': 'L=$HOME\n', 'i.env': 'A=1\n', 'p.yaml': 'a: 1\n' });
    await expect(wiki.write([{ op: 'move', resource: 'h.env#L', to: 'p.yaml' }])).rejects.toThrow('plain text');
    await wiki.write([{ op: 'move', resource: 'h.env#L', to: 'i.env' }]);
    expect(text('i.env')).toBe('A=1\nL=$HOME\n');
  });
});

test.each([
  ['h.env', env, update('', { L: '$HOME/x', M: '7' }), env.replace('1', '7')],
  ['p.csv', csv, update('#id=a', { v: '=1+1', w: '7' }), csv.replace('x', '7')],
  ['p.ini', ini, update('', { s: { v: '' }, t: { k: '7' } }), ini.replace('1', '7')],
])('a value that is sent back unchanged keeps its spelling in %s', (page, before, edit, after) =>
  expectEditOf(page, before, edit).toGive(after),
);

test('appending to a formula is refused', () =>
  expectEditOf('p.csv', csv, append('#id=a/v', '+2')).toBeRefused(/formula/));
