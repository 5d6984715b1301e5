import { expect, test } from 'vitest';

/* A released name stays for good, so adding one to these lists is a decision, and removing one is a break. */

test('the package exports these values', async () => {
  const names = Object.keys(await import('../src/index.js')).sort();
  expect(names.join(' ')).toBe('Block Field Html Item LosslessNumber Page Row Section WikiError html openWiki');
});

test('the client exports these values', async () => {
  expect(Object.keys(await import('../src/client/index.js')).sort()).toEqual(['Client', 'LosslessNumber', 'WikiError']);
});
