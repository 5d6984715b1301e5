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

test('an agent compares two revisions, and checks what it wrote', async () => {
  const { dir } = makeFolder({ P: '; a: 1\n; b: 1\n' });
  const { call } = await connect(['mcp', '--content', dir]);
  const setAll = (content) => ['P#a', 'P#b'].map((resource) => ({ op: 'set', resource, content }));
  for (const content of ['2', '[[Gone]]']) await call('write', { edits: setAll(content) });
  expect(await call('diff', { from: 1, to: 2, offset: 1 })).toEqual({
    differences: [{ resource: 'P#b', action: 'changed', before: '2', after: '[[Gone]]' }],
    total: 2,
  });
  expect(await call('check', { limit: 1 })).toMatchObject({ problems: [{ page: 'P', line: 1 }], total: 2, pages: 1 });
});
