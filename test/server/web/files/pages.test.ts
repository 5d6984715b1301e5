import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { entriesOf } from '../../../../src/server/web/files/page-tree.js';
import { makeApp } from '../../../support/app.js';
import { png } from '../../../support/files.js';
import { hiddenFieldsOf, postForm, wordsOf } from './forms.js';

const attach = (site, page, ...names) =>
  postForm(site, `/wiki/${page}?action=attach`, { file: names.map((name) => new File([png], name)) });

async function rename(site, url, name) {
  const shown = await postForm(site, url, { name, links: 'on' });
  await postForm(site, url, { ...hiddenFieldsOf(shown), name, links: 'on' });
  return wordsOf(shown);
}

test.each([
  [
    'P',
    'text\r\n',
    'text\r\n\r\n{{attachment:attachments/a-b.png|a-b.png}}\r\n\r\n{{attachment:attachments/c.bin|c.bin}}\r\n',
  ],
  ['P', '', '{{attachment:attachments/a-b.png|a-b.png}}\n\n{{attachment:attachments/c.bin|c.bin}}\n'],
  ['P.md', '# T\n\ntext', '# T\n\ntext\n\n![a-b.png](attachments/a-b.png)\n\n[c.bin](attachments/c.bin)'],
])('files and their references on %s are one write', async (page, before, after) => {
  const site = await makeApp({ [page]: before });
  await attach(site, page, 'a ]|b.png', '../.c.bin');
  expect(site.text(page)).toBe(after);
  const { body } = await site.send('GET', `/wiki/${page}`);
  expect(body).toContain('<img src="/files/attachments/a-b.png"');
  expect(body).toContain('<a href="/wiki/attachments/c.bin">');
  await site.wiki.undo();
  expect([await site.wiki.pages(), site.text(page)]).toEqual([[page], before]);
});

test('a name that is taken gets a number, also when several ask at once', async () => {
  const site = await makeApp({ P: 'x\n', 'attachments/a.png': 'mine' });
  await Promise.all([attach(site, 'P', 'a.png', 'a.png'), attach(site, 'P', 'a.png')]);
  expect(site.text('attachments/a.png')).toBe('mine');
  expect(
    site
      .text('P')
      .match(/a-\d(?=\.png\|)/g)
      .sort(),
  ).toEqual(['a-2', 'a-3', 'a-4']);
});

test('nothing is attached where its reference would be code', async () => {
  const site = await makeApp({ 'P.md': '```\nopen\n' });
  expect(wordsOf(await attach(site, 'P.md', 'a.png'))).toContain('Nothing was attached');
  expect(await site.wiki.pages()).toEqual(['P.md']);
});

test.each([
  ['a.json', '{"a": 1}\n'],
  ['a.log', 'boot\n'],
  ['board', 'arch=arm\nram=1\n'],
  ['Rows', '||a||\n||1||\n'],
])('%s keeps its data, and its files follow it', async (page, text) => {
  const site = await makeApp({ [page]: text });
  await attach(site, page, 'p.png');
  expect(site.text(page)).toBe(text);
  await rename(site, `/wiki/${page}?action=rename`, 'old/');
  expect(await site.wiki.pages()).toEqual([`old/${page}`, `old/attachments/${page}/p.png`].sort());
  expect(wordsOf(await site.send('GET', `/wiki/old/${page}`))).toContain('1 attached file');
});

test('a rename shows what it cannot update, and takes no name that is in use', async () => {
  const site = await makeApp({ 'runs/a.json': '{"n": 1}', T: '{{{#!Table\nsource_spec=runs/*.json\n}}}\n' });
  expect(await rename(site, '/wiki/runs/a.json?action=rename', 'T')).toContain('There already is a page "T"');
  expect(await rename(site, '/wiki/runs/a.json?action=rename', 'b.json')).toMatch(/mend yourself ?T, line 2/);
  expect(await site.wiki.pages()).toEqual(['T', 'b.json']);
});

test('a folder moves with all its pages', async () => {
  const site = await makeApp({ 'a/x': 'x\n', 'a/b/y': 'y\n', P: '[[a/b/y]]\n' });
  await rename(site, '/wiki/?action=rename&folder=a/', 'c');
  expect([await site.wiki.pages(), site.text('P')]).toEqual([['P', 'c/b/y', 'c/x'], '[[c/b/y]]\n']);
});

test('a page that has changed since the question is not deleted', async () => {
  const site = await makeApp({ P: 'a\n' });
  const asked = await site.send('GET', '/wiki/P?action=remove');
  await site.wiki.write([{ op: 'set', resource: 'P', content: 'b\n' }]);
  expect(wordsOf(await postForm(site, '/wiki/P?action=remove', hiddenFieldsOf(asked)))).toContain('Not deleted');
  expect(site.text('P')).toBe('b\n');
});

test('a folder lists its own folders and pages, whatever sorts between them', () => {
  const names = ['a', 'a-b', 'a.b/c', 'a/b', 'a/b c', 'a/c/d', 'a/c/e', 'a0'];
  const listed = (folder) => entriesOf(names, folder).map(({ name, start, end }) => `${name} ${end - start}`);
  expect(listed('')).toEqual(['a.b/ 1', 'a/ 4', 'a 1', 'a-b 1', 'a0 1']);
  expect(listed('a/')).toEqual(['a/c/ 2', 'a/b 1', 'a/b c 1']);
});

test('the tree has dates and sizes, and no controls for a reader', async () => {
  const site = await makeApp({ 'f/a': 'x'.repeat(1500), 'f/b': 'x'.repeat(500) }, { readOnly: true });
  for (const [page, date] of [
    ['f/a', '2020-02-03'],
    ['f/b', '2021-04-05'],
  ]) {
    fs.utimesSync(path.join(site.dir, page), new Date(date), new Date(date));
  }
  const list = await site.send('GET', '/wiki/?open=f/');
  expect(wordsOf(list)).toMatch(
    /f 2 pages2021-04-05 00:00 UTC 2 kBa2020-02-03 00:00 UTC 1.5 kBb2021-04-05 00:00 UTC 500 B/,
  );
  expect(list.body + (await site.send('GET', '/wiki/f/a')).body).not.toMatch(
    /action=(?:rename|remove|attach|import|new)/,
  );
});
