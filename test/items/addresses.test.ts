import { expect, test } from 'vitest';
import { lab } from '../support/lab.js';
import { makeWiki } from '../support/wiki.js';

const pages = {
  Lab: lab,
  My_Page: '; Café: 1\n',
  'board:1.json': '{"sets": [{"name": "a", "n": 1}, {"name": "b", "n": 1}], "a b": 1, "0": 2, "": 3}',
  'C#': '= A =\n',
  Twins: '= Log =\n; Owner: 1\n= Log =\n; Owner: 2\n= Data =\n{{{Data\n}}}\n= 0 =\n||k||\n||x||\n||x||\n',
  Two: '||a||\n||1||\n\n||b||\n||2||\n',
  Table: '||id||\n||a||\n',
};

test.each([
  ['Lab#', 'Lab'],
  ['Lab:Data', 'Lab#Data'],
  ['Lab#Boards/Owner', 'Lab#Owner'],
  ['Lab#Owner___1', 'Lab#Owner'],
  ['Lab#Boards/0', 'Lab#Data/id=bbb'],
  ['Lab#id=rpi/status', 'Lab#Data/id=rpi/status'],
  ['Lab:Data/status=busy', 'Lab#Data/id=rpi'],
  ['Lab#__block2/baud', 'Lab#Conf/baud'],
  ['Lab#Setup/__block2/baud', 'Lab#Conf/baud'],
  ['My Page#Cafe\u0301', 'My_Page#Café'],
  ['board:1.json', 'board:1.json'],
  ['board:1.json:sets/name=b/n', 'board:1.json#sets/1/n'],
  ['board:1.json#0', 'board:1.json#0'],
  ['board:1.json#field:', 'board:1.json#field:'],
  ['C~23#A', 'C~23#A'],
  ['Twins#Log___1', 'Twins#Log'],
  ['Twins#Log/Owner', 'Twins#Owner___1'],
  ['Twins#Owner___2', 'Twins#Owner'],
  ['Twins#section:Data/Data', 'Twins#block:Data'],
  ['Twins#row:0', 'Twins#__table1/0'],
  ['Twins#section:0', 'Twins#section:0'],
  ['Table#__table1/0', 'Table#id=a'],
  ['Table#__table1', 'Table#__table1'],
])('%s is spelled %s', async (resource, spelled) => {
  const { wiki } = await makeWiki(pages);
  expect((await wiki.item(resource)).resource).toBe(spelled);
});

test.each([
  ['Twins#Data', 'ambiguous', ['Twins#section:Data', 'Twins#block:Data']],
  ['Twins#0', 'ambiguous', ['Twins#section:0', 'Twins#__table1/0']],
  ['Twins#k=x', 'ambiguous', ['Twins#__table1/0', 'Twins#__table1/1']],
  ['Two#0', 'ambiguous', ['Two#__table1/0', 'Two#__table2/0']],
  ['board:1.json#sets/n=1', 'ambiguous', ['board:1.json#sets/0', 'board:1.json#sets/1']],
  ['lab', 'not_found', ['Lab']],
  ['Lab#wirring', 'not_found', ['Lab#Wiring']],
  ['Lab#baud', 'not_found', ['Lab#Conf/baud']],
  ['Lab#Data/id=bb', 'not_found', ['Lab#Data/id=bbb']],
  ['Lab#Data/rpi', 'not_found', ['Lab#Data/id=rpi']],
  ['Lab#Data/2', 'not_found', []],
  ['board:1.json#a_b', 'not_found', expect.arrayContaining(['board:1.json#a b'])],
])('%s is %s', async (resource, code, candidates) => {
  const { wiki } = await makeWiki(pages);
  await expect(wiki.item(resource)).rejects.toMatchObject({ code, facts: { candidates } });
});

test('a relative form refers to its page, or to another', async () => {
  const { wiki } = await makeWiki(pages);
  const spelled = async (resource) => (await wiki.item(resource, { from: 'Lab' })).resource;
  expect(await Promise.all(['#:Data', '#Twins:Log'].map(spelled))).toEqual(['Lab#Data', 'Twins#Log']);
});

test.each(['../outside', '.tbitems/state', 'a/.git/config', '/etc/hostname', 'a\0b', 'x'.repeat(300)])(
  '%j is no page',
  async (name) => {
    const { wiki } = await makeWiki();
    await expect(wiki.write([{ op: 'set', resource: name, content: 'x' }])).rejects.toMatchObject({
      code: 'bad_request',
    });
  },
);
