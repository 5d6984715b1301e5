import { expect, test } from 'vitest';
import { isPath } from '../../src/cli/names/is-path.js';
import { makeApp } from '../support/app.js';
import { tbitems } from '../support/command.js';

const pages = {
  Lab: `{{{#!Table:Boards
source_spec=boards.json
sortby=id
}}}
{{{#!Table:House
source_spec=other.json
sortby=id:rev
cols=id
}}}
`,
  'boards.json': '[{"id": "b", "note": "x < y"}, {"id": "a"}]',
  'other.json': '[{"id": "z"}]',
  '2024-01': '; id: january\n',
};

test('query takes conf and the templates, and a pattern may start with dots', { timeout: 60_000 }, async () => {
  const env = { TBITEMS_URL: await (await makeApp(pages)).listen() };
  const query = (...args) => tbitems(['query', ...args], { env });
  expect((await query('Lab#Boards', '--conf', 'Lab#House')).stdout).toBe('id\na\nb\n');

  const templates = [
    '--show-header',
    '<ul>',
    '--show-footer',
    '</ul>%(total)s',
    '--show-record',
    '<li>%(id)s %(note)s</li>',
  ];
  expect((await query('Lab#Boards', '--conf', 'Lab#House', ...templates)).stdout).toBe(
    '<ul>\n<li>a </li>\n<li>b x &lt; y</li>\n</ul>2\n',
  );
  expect((await query('Lab#Boards', ...templates, '--csv')).code).toBe(2);
  expect((await query('....-.*', '--match-spec', '<tbwikidb>', '--cols', 'id')).stdout).toBe('id\njanuary\n');
});

test('a dot starts a path unless it is part of a regular expression', () => {
  const paths = ['.', '..', '../x', './.*', '.env', '.env:A|B', 'a/.env.local', '.github/.*\\.yml', './..data'];
  const names = ['a:.b', 'j.json#a/.b', '.*', 'runs/.+', '....-..', '.og_.*', 'runs/.un\\d', '.{4}'];
  expect([...paths, ...names].filter(isPath)).toEqual(paths);
});
