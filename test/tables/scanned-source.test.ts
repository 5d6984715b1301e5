import { expect, test, vi } from 'vitest';
import { block, makeTables } from './tables.js';

test('a scanned table reports the folders under its pattern that could not be listed', async () => {
  const P = block('source_spec=logs/*\nmatch_spec="""\nrecord_start=.\nv=(.+)\n"""');
  const { wiki, query } = await makeTables({ P, 'logs/a': 'a\n' });
  // File permissions cannot close a folder to root, who may be running the tests.
  vi.spyOn(wiki, 'listingProblems').mockImplementation((...prefixes) =>
    prefixes.map((resource) => ({ code: 'forbidden', detail: 'The folder cannot be listed.', resource })),
  );
  expect((await query('P#T')).problems).toMatchObject([{ code: 'forbidden', resource: 'logs/' }]);
});
