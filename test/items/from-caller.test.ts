import { expect, test } from 'vitest';
import { makeWiki } from '../support/wiki.js';

test('dates, bigints and undefined keys are written as a program means them', async () => {
  const { wiki, text } = await makeWiki({ 'p.json': '{"a": 1, "b": 1, "c": 1}' });
  await wiki.write([{ op: 'update', resource: 'p.json', data: { a: undefined, b: new Date(0), c: 10n ** 22n } }]);
  expect(text('p.json')).toBe('{"a": 1, "b": "1970-01-01T00:00:00.000Z", "c": 10000000000000000000000}');
});

const cycle = {};
cycle.a = cycle;

test.each([
  [{ op: 'update', data: { a: Number.NaN } }, 'unrepresentable'],
  [{ op: 'update', data: { a: () => 1 } }, 'unrepresentable'],
  [{ op: 'update', data: new Map() }, 'unrepresentable'],
  [{ op: 'update' }, 'unrepresentable'],
  [{ op: 'update', data: cycle }, 'too_large'],
  [{ op: 'set', content: 5 }, 'bad_request'],
  [{ op: 'remove', resource: undefined }, 'bad_request'],
  [{ op: 'revert' }, 'bad_request'],
])('a slip is refused, and not stored: %o', async (edit, code) => {
  const { wiki, text } = await makeWiki({ P: '; a: 1\n' });
  await expect(wiki.write([{ resource: 'P', ...edit }])).rejects.toMatchObject({ code });
  expect(text('P')).toBe('; a: 1\n');
});

test('an object can be used again after an update', async () => {
  const { wiki, text } = await makeWiki({ T: '||id||v||\n||a||0||\n||b||0||\n' });
  const page = await wiki.item('T');
  const patch = { v: 0 };
  for (const row of page.children()) {
    patch.v += 1;
    row.update(patch);
    row.setContent();
  }
  await page.writeContent();
  expect(text('T')).toBe('||id||v||\n||a||1||\n||b||2||\n');
});
