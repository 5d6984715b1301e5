import { expect, test } from 'vitest';
import { makeWiki } from '../../support/wiki.js';

const lab = 'n = 1\n\n[a.x]\nv = 0x1 # one\n\n[b]\nw = 2\n\n[a.y]\nv = 3\n\n[[rig]]\nid = "p"\n\n[[rig]]\nid = "q"\n';

test.each(['n', 'b', 'a/x', 'a/x/v', 'a/y', 'rig', 'rig/id=p'])('the removed %s is reverted in place', async (path) => {
  const { wiki, text } = await makeWiki({ 'lab.toml': lab });
  const resource = `lab.toml#${path}`;
  const data = (await wiki.item('lab.toml')).data;
  await wiki.write([{ op: 'remove', resource }]);
  expect(await wiki.history(resource)).toMatchObject([{ action: 'deleted' }]);
  await wiki.write([{ op: 'revert', resource, rev: 0 }]);
  expect((await wiki.item('lab.toml')).data).toEqual(data);
  expect(text('lab.toml').split('\n').sort()).toEqual(lab.split('\n').sort());
});

test('a split table has a version and a history of its own, and is reverted alone', async () => {
  const { wiki, text } = await makeWiki({ 'lab.toml': lab });
  const { version } = await wiki.item('lab.toml#a');
  await wiki.write([{ op: 'set', resource: 'lab.toml#b/w', data: 5 }]);
  expect(await wiki.history('lab.toml#a')).toEqual([]);
  await wiki.write([{ op: 'update', resource: 'lab.toml#a', data: { y: { v: 4 } }, ifMatch: version }]);
  expect((await wiki.item('lab.toml#a')).version).not.toBe(version);
  await wiki.write([{ op: 'revert', resource: 'lab.toml#a', rev: 0 }]);
  expect(text('lab.toml')).toBe(lab.replace('w = 2', 'w = 5'));
});
