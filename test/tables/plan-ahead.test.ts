import { expect, onTestFinished, test, vi } from 'vitest';
import { ListWriter } from '../../src/tables/sources/list/list-writer.js';
import { makeWiki } from '../support/wiki.js';

const closeAll = { action: 'edit_where', filter: 'state=open', data: { state: 'done' } };

/** Starts a bulk action on a Table block, and makes a write while that action is first being planned. */
async function actDuring(edit) {
  const { wiki } = await makeWiki({
    Rows: '||id||state||\n||a||open||\n||b||new||\n',
    View: '{{{#!Table\nsource_spec=Rows\n}}}\n',
    Other: '; n: 0\n',
  });
  const { changeRowsLazily } = ListWriter.prototype;
  const planning = vi.spyOn(ListWriter.prototype, 'changeRowsLazily').mockImplementationOnce(async function (changes) {
    await wiki.write([edit]);
    return changeRowsLazily.call(this, changes);
  });
  onTestFinished(() => planning.mockRestore());
  const { revision } = await wiki.tables.act('View', closeAll);
  const states = (await wiki.item('Rows')).contentToData().map(({ state }) => state);
  return { revision, states, plans: planning.mock.calls.length };
}

test('a write to another page passes an action that is being planned', async () => {
  const outcome = await actDuring({ op: 'set', resource: 'Other#n', data: '1' });
  expect(outcome).toEqual({ revision: 2, states: ['done', 'new'], plans: 1 });
});

test('an action is planned again if its rows have changed meanwhile', async () => {
  const outcome = await actDuring({ op: 'set', resource: 'Rows#id=b/state', data: 'open' });
  expect(outcome).toEqual({ revision: 2, states: ['done', 'done'], plans: 2 });
});

test('an action is planned again if the settings of its table have changed meanwhile', async () => {
  const content = '{{{#!Table\nsource_spec=Rows\nrow_filter=id=b\n}}}\n';
  const outcome = await actDuring({ op: 'set', resource: 'View', content });
  expect(outcome).toMatchObject({ revision: null, states: ['open', 'new'] });
});
