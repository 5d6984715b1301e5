import { expect, test } from 'vitest';
import { stringifyJson } from '../../src/formats/data-json.js';
import { block, makeTables } from './tables.js';

const colored = (name, color) => block(`source_spec=runs.json\nfield=state\ncolors=fail:${color}`, name);
const pages = {
  'runs.json': '[{"state": "fail", "n": 12345678901234567890}, {"state": "ok \\"é\\"", "n": 2}]',
  P: colored('Red', 'red') + colored('Blue', 'blue'),
};

test.each([{}, { cols: 'state' }, { limit: 0 }, { limit: 1 }, { summary: 'n:sum' }, { group_by: 'state' }])(
  'the JSON for %j is that of the result, as tables with other colours take turns on one source',
  async (query) => {
    const { tables } = await makeTables(pages);
    for (const table of ['P#Red', 'P#Red', 'P#Blue', 'runs.json', 'P#Red']) {
      const { view: _, ...reply } = await tables.query(table, query);
      expect(String(await tables.queryJson(table, query))).toBe(stringifyJson(reply));
    }
  },
);
