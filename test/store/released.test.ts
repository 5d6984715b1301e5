import fs from 'node:fs';
import path from 'node:path';
import Database from 'libsql';
import { expect, onTestFinished, test } from 'vitest';
import { openWiki } from '../../src/index.js';
import { hasPostgres, startCluster } from '../support/postgres.js';
import { makeFolder } from '../support/wiki.js';

/* What any release stored must open in every later one. Each layout has a dump of the same three writes. */

const dump = (name) => fs.readFileSync(new URL(`released/${name}.sql`, import.meta.url), 'utf8');
const notes = 'The serial console is on the second header, and needs a level shifter.\n'.repeat(20);

async function expectWhole(location) {
  const wiki = await openWiki(location);
  try {
    expect((await wiki.item('Board')).contentToData()).toEqual({ status: 'busy', Notes: notes.trimEnd() });
    expect(await wiki.history('Board#status')).toMatchObject([
      { rev: 2, diff: expect.stringContaining('-idle\n+busy\n') },
      { rev: 1, author: 'ci', message: 'First pages', action: 'created' },
    ]);
    const { revision, items } = await wiki.write([{ op: 'revert', resource: 'runs/1.json', rev: 1 }]);
    expect([revision, items[0].getContent()]).toEqual([4, '{"ms": 1.50}\n']);
    await wiki.write([
      { op: 'rename', resource: 'Board#', name: 'Rack' },
      { op: 'set', resource: 'Rack#status', content: 'off' },
    ]);
    expect((await wiki.history('Rack#status')).map(({ rev }) => rev)).toEqual([5, 2, 1]);
  } finally {
    await wiki.close();
  }
}

test.each(['1', '1-receipts'])('a folder with layout %s opens whole', async (layout) => {
  const { dir } = makeFolder({ Board: `; status: busy\n\n= Notes =\n${notes}`, '.tbitems/.gitignore': '*\n' });
  const database = new Database(path.join(dir, '.tbitems/history.db'));
  database.exec(dump(`folder-${layout}`));
  database.close();
  await expectWhole(dir);
});

test.runIf(hasPostgres('the test of released database layouts')).each([1, 2, 3])(
  'a database with layout %i opens whole',
  async (layout) => {
    const cluster = await startCluster();
    onTestFinished(cluster.remove);
    const url = await cluster.newWiki();
    await cluster.query(dump(`postgres-${layout}`), url);
    await expectWhole(url);
  },
);
