import { expect, test } from 'vitest';
import { makeFolder } from '../support/wiki.js';
import { connect } from './connect.js';

test('an agent reads links, history and a revision, and takes it back', async () => {
  const { dir, text } = makeFolder({ P: '; a: 1\n', Q: '[[P#a]]\n' });
  const { call } = await connect(['mcp', '--content', dir]);
  for (const content of '23') await call('write', { edits: [{ op: 'set', resource: 'P#a', content }] });
  expect(await call('links', { resource: 'P' })).toMatchObject({ links: [{ page: 'Q', line: 1, target: 'P#a' }] });
  expect(await call('history', { resource: 'P#a' })).toMatchObject({ revisions: [{ rev: 2 }, { rev: 1 }] });
  expect(await call('revision', {})).toMatchObject({ rev: 2, changes: [{ page: 'P', action: 'changed' }] });
  expect(await call('undo', { rev: 1 })).toMatchObject({ code: 'stale', conflicts: [{ code: 'stale' }] });
  expect(await call('undo', { rev: 2 })).toMatchObject({ stored: true, revision: 3, undone: 2 });
  expect(text('P')).toBe('; a: 2\n');
});
