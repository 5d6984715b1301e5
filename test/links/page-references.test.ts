import { expect, test } from 'vitest';
import { pageReferences } from '../../src/links/page-references.js';
import { builtIns } from '../../src/processors/built-in.js';
import { PluginRegistry } from '../../src/render/core/plugin-registry.js';
import { makeWiki } from '../support/wiki.js';

async function read(text, name = 'dir/Here') {
  const { wiki } = await makeWiki({ [name]: text });
  const references = [...pageReferences(await wiki.page(name), new PluginRegistry(builtIns))];
  return { wiki, references };
}

/** Each reference as its type, the text in its range, and for a link the text of its target. */
async function written(text, name) {
  const { references } = await read(text, name);
  const slice = (range) => (range ? [text.slice(range.start, range.end)] : []);
  return references.map(({ type, range, targetRange }) => [type, ...slice(range), ...slice(targetRange)]);
}

test.each([
  ['a\r\n[[ Lab#Data | the lab ]] b\r\n', [['link', '[[ Lab#Data | the lab ]]', 'Lab#Data']]],
  ['5%% %%%[[50%%|x%%]]%%\n', [['link', '[[50%%|x%%]]', '50%%']]],
  ['`{{Include(A)}}` {{Include(B)}}\n', [['macro', '{{Include(B)}}']]],
  [
    '%%[[A|  see <<FootNote(5%%)>> ]]\n',
    [
      ['link', '[[A|  see <<FootNote(5%%)>> ]]', 'A'],
      ['macro', '<<FootNote(5%%)>>'],
    ],
  ],
  [
    '= [[A]] =\n{{Anchor(my spot)}}\n',
    [
      ['link', '[[A]]', 'A'],
      ['macro', '{{Anchor(my spot)}}'],
      ['anchor', '{{Anchor(my spot)}}'],
    ],
  ],
  [
    'a\n{{{#!Table\n||[[A]]||\n}}}\nb\n',
    [
      ['processor', '{{{#!Table\n||[[A]]||\n}}}\n'],
      ['link', '[[A]]', 'A'],
    ],
  ],
  ['||id||\n|| [[A]] ||\n', [['link', '[[A]]', 'A']]],
  ['[[https://example.org]]\n## [[A]]\n{{{\n||[[A]]||\n}}}\n{{{#!json\n[[1]]\n}}}\n', []],
])('the references in %j have exact ranges', async (text, expected) => {
  expect(await written(text)).toEqual(expected);
});

test('data has no references', async () => {
  expect(await written('a: "[[A]] {{B}}"\n', 'a.yaml')).toEqual([]);
});

test('a link says what it points at', async () => {
  const { wiki, references } = await read('[[Lab#Data/0]] [[/Child]] [[../Sibling#A]] [[#Own]]\n');
  expect(await Promise.all(references.map((link) => link.resolve(wiki)))).toEqual([
    { page: 'Lab', path: 'Data/0' },
    { page: 'dir/Here/Child', path: '' },
    { page: 'dir/Sibling', path: 'A' },
    { page: 'dir/Here', path: 'Own' },
  ]);
});
