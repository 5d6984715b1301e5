import { expect, onTestFinished, test } from 'vitest';
import { Client } from '../../src/client/index.js';
import { makeApp } from '../support/app.js';
import { describeInBrowser, openTab } from '../support/browser.js';
import { tbitems } from '../support/command.js';

const pages = { Rig: 'ip=1\n', 'a.ini': '[a]\nx=1\n', Lab: '= A =\n{{{Conf\nx=1\n}}}\n', Bug: '; State: open\nText\n' };
const detail = 'This edit turns Rig from tbattr into tbmarkup, so it is no longer a record.';
const change = { resource: 'Rig', from: 'tbattr', to: 'tbmarkup', detail };
const append = (resource, content) => ({ op: 'append', resource, content });

test.each([
  [append('Rig', 'Some words'), change],
  [append('a.ini', '= Notes ='), { resource: 'a.ini', from: 'ini', to: 'tbmarkup' }],
  [append('Lab#Conf', 'Some words'), { resource: 'Lab#Conf', from: 'tbattr', to: 'tbmarkup' }],
  [
    { op: 'rename', resource: 'Rig', name: 'rig.env' },
    { resource: 'rig.env', from: 'tbattr', to: 'env' },
  ],
])('the library says so of %j, in a dry run too', async (edit, expected) => {
  const { wiki } = await makeApp(pages);
  for (const dryRun of [true, false])
    expect((await wiki.write([edit], { dryRun })).formatChanges).toMatchObject([expected]);
});

test.each([append('Rig', 'port=2'), append('Lab', '; a: 1'), { op: 'remove', resource: 'Rig#ip' }])(
  'nothing is said of %j',
  async (edit) => {
    const { write } = await makeApp(pages);
    expect(Object.keys((await write([edit])).json())).toEqual(['revision', 'items', 'diff']);
  },
);

test('every route and the client say so', async () => {
  const app = await makeApp(pages);
  const client = new Client(await app.listen());
  onTestFinished(() => client.close());
  const writes = [
    () => client.write([append('Rig', 'Words')]),
    () => client.append('Rig', 'Words'),
    () => client.set('Rig', { content: 'Words\n' }, { ifMatch: '*' }),
    () => client.putPageItem('Rig', '', 'Words\n', { ifMatch: '*' }),
    async () => (await app.send('PUT', '/files/Rig', 'Words\n', { 'if-match': '*' })).json(),
  ];
  for (const write of writes) {
    expect((await write()).formatChanges).toEqual([change]);
    await client.set('Rig', { content: pages.Rig }, { ifMatch: '*' });
  }
  expect((await app.delete('Bug#State')).headers['tbitems-format-change']).toBe('from=tbwikidb, to=tbmarkup');
});

test('the command warns', async () => {
  const { dir } = await makeApp(pages);
  const { code, stderr } = await tbitems(['set', '--content', dir, '--force', 'Rig', 'Words']);
  expect([code, stderr]).toEqual([0, expect.stringContaining(detail)]);
});

describeInBrowser('the editor', () => {
  test('says so in the preview, and after saving', async () => {
    const { tab, field, press, notice } = await openTab(pages, { context: { javaScriptEnabled: false } });
    const words = 'This edit turns Rig from name=value text into wiki markup, so it is no longer a record.';
    await tab.goto('/wiki/Rig?action=edit');
    await field('Text').fill('ip=1\nSome words\n');
    await press('Preview');
    expect(await tab.locator('.preview [role=alert]').textContent()).toContain(words);
    await press('Save');
    await notice(`Saved Rig. ${words}`);
  });
});
