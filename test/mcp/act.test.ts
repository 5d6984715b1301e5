import { expect, test } from 'vitest';
import { makeApp } from '../support/app.js';
import { connect } from './connect.js';

const pages = {
  Issues: `{{{#!Table:All
source_spec=Issue_.*
match_spec=<tbwikidb>
field=Summary
required=true
field=Status
possible_values="""open
done"""
default=open
}}}
`,
  Issue_0001: '; Summary: No power\n; Status: open\n',
};

test.each(['--content', '--url'])('an agent files, changes and closes an issue with %s', async (where) => {
  const wiki = await makeApp(pages);
  const { call } = await connect(['mcp', where, where === '--url' ? await wiki.listen() : wiki.dir]);
  const resource = 'Issues#All';
  const act = (action, keys) => call('act', { resource, action, ...keys });
  expect(await call('query', { resource, cols: ['Status', 'Summary'] })).toMatchObject({
    writable: true,
    columns: [{ name: 'Status', possible_values: ['open', 'done'], default: 'open' }, { required: true }],
  });

  const data = { Summary: 'The fan rattles' };
  expect(await act('add_record', { data: { Status: 'open' } })).toMatchObject({ code: 'invalid', field: 'Summary' });
  const tried = await act('add_record', { data, dryRun: true });
  expect(tried).toMatchObject({ stored: false, diff: expect.stringContaining('+; Status: open') });
  const { id, version, stored } = await act('add_record', { data, message: 'File it' });
  expect([id, stored]).toEqual(['Issue_0002', true]);
  expect(await wiki.wiki.history(id)).toMatchObject([{ message: 'File it' }]);

  const changed = await act('edit_record', { id, version, data: { Summary: 'Both fans rattle' } });
  const close = { id, data: { Status: 'done' } };
  for (const [keys, code] of [
    [{ version }, 'stale'],
    [{ ifMatch: version }, 'stale'],
    [{ data: { Status: 'closed' } }, 'invalid'],
    [{ data: { Votes: 2 ** 60 } }, 'unrepresentable'],
    [{ filter: 'Status=open' }, 'bad_request'],
    [{ id: undefined }, 'bad_request'],
  ]) {
    expect(await act('edit_record', { ...close, ...keys })).toMatchObject({ code });
  }
  await act('edit_record', { ...close, version: changed.version });
  expect(wiki.text(id)).toBe('; Summary: Both fans rattle\n; Status: done\n');

  const removal = { source_spec: 'Issue_.*', match_spec: '<tbwikidb>', action: 'remove_where', filter: 'Status=done' };
  expect(await call('act', removal)).toMatchObject({ stored: true, removed: 1 });
  expect((await call('query', { resource })).total).toBe(1);
});

test('the description of act tells of every action that it takes', async () => {
  const { client } = await connect(['mcp', '--content', (await makeApp()).dir]);
  const { description, inputSchema } = (await client.listTools()).tools.find(({ name }) => name === 'act');
  expect(inputSchema.properties.action.enum).toContain('save_all');
  expect(inputSchema.properties.action.enum.filter((action) => !description.includes(`${action} {`))).toEqual([]);
});
