// Opens a wiki, reads a field and closes it again, as `tbitems get` does, until it is ended. Any of these reads may
// meet a live write, or one to recover. It prints a line for each. Usage: node stress/second-account.mjs FOLDER
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { openWiki } from '../dist/index.js';

for (;;) {
  const wiki = await openWiki(process.argv[2]);
  assert.match((await wiki.item('Shared#w0')).getContent(), /^\d+$/);
  await wiki.close();
  console.log('read');
  await sleep(Math.random() * 200);
}
