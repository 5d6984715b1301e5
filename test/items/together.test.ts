import { expect, test } from 'vitest';
import { remove, setData, tryEdits, update } from '../support/edit.js';

/* Like edits of one page are made in one go, which must heed their conditions as making them one by one does. */

const page = 'a: {n: 1}\nb: {n: 2}\nc: {n: 3}\n';

test.each([
  ['a set with an old version', [setData('#a/n', 5), setData('#b/n', 6, { ifMatch: '0123456789abcdef' })]],
  ['a set that may only create', [setData('#a/n', 5), setData('#b/n', 6, { createOnly: true })]],
  ['an update of data that has changed', [update('#a', { n: 5 }), update('#b', { n: 6 }, { ifData: { n: 0 } })]],
  ['a removal with an old version', [remove('#a'), { ...remove('#b'), ifMatch: '0123456789abcdef' }]],
])('among like edits, %s is stale', async (_title, edits) => {
  expect(await tryEdits(page, edits, 'p.yaml')).toMatchObject({ code: 'stale', facts: { edit: 1 } });
});
