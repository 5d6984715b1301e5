import { expect, test } from 'vitest';
import { makeTables } from './tables.js';

const board = '# Open\n\n```#!Table:T\nsource_spec=Tasks/*.md\n```\n';
const pages = {
  'Tasks/1.md': '---\nstatus: open # still\npoints: 3\n---\n# status\n',
  'Tasks/2.md': 'status:: done\n\nText\n',
  'Tasks/3.md': '',
  'Tasks/index.md': board,
};
const table = 'Tasks/index.md#T';

test('every page is a row, but for the one that only shows the table', async () => {
  const { query } = await makeTables(pages);
  const { rows, problems } = await query(table);
  expect(rows.map(({ data }) => data)).toEqual([{ status: 'open', points: 3 }, { status: 'done' }, {}]);
  expect(problems).toEqual([]);
});

test('a page with data is a row even if it holds a table', async () => {
  const { ids } = await makeTables({ 'Tasks/index.md': `---\nstatus: open\n---\n${board}` });
  expect(await ids(table)).toEqual(['Tasks/index.md']);
});

test('a value is written where its key is, and a new key into the front matter', async () => {
  const { act, text } = await makeTables(pages);
  for (const id of ['Tasks/1.md', 'Tasks/2.md', 'Tasks/3.md']) {
    await act(table, { action: 'edit_record', id, data: { status: 'late', points: 5 } });
  }
  expect(text('Tasks/1.md')).toBe('---\nstatus: late # still\npoints: 5\n---\n# status\n');
  expect(text('Tasks/2.md')).toBe('---\npoints: 5\n---\nstatus:: late\n\nText\n');
  expect(text('Tasks/3.md')).toBe('---\nstatus: late\npoints: 5\n---\n');
});

test('a new record is a new page, with no section for a long value', async () => {
  const { act, text } = await makeTables(pages);
  await act(table, { action: 'add_record', page: 'Tasks/4.md', data: { status: 'a\nb', points: 1 } });
  expect(text('Tasks/4.md')).toBe('---\nstatus: |-\n  a\n  b\npoints: 1\n---\n');
});

test('a column is renamed and removed in both kinds of field, and no heading changes', async () => {
  const { act, text } = await makeTables(pages);
  await act(table, { action: 'edit_column', name: 'status', to: 'state' });
  expect(text('Tasks/1.md')).toBe('---\nstate: open # still\npoints: 3\n---\n# status\n');
  expect(text('Tasks/2.md')).toBe('state:: done\n\nText\n');
  await act(table, { action: 'remove_column', name: 'state' });
  expect([text('Tasks/1.md'), text('Tasks/2.md')]).toEqual(['---\npoints: 3\n---\n# status\n', 'Text\n']);
});

test('the first row of a blank page makes a pipe table', async () => {
  const { act, text } = await makeTables({ 'P.md': '' });
  await act('P.md', { action: 'add_record', data: { id: 'a' } });
  expect(text('P.md')).toBe('| id |\n| --- |\n| a |\n');
});
