import { expect, test } from 'vitest';
import { makeWiki } from '../../support/wiki.js';

const lab = '---\nmode: 0644 # octal\nn: 1\n---\nowner:: Kim\n\n## Boards\n\n| id | s |\n|----|---|\n| a  | 1 |\n';

test('a key of the front matter moves to YAML and back with its spelling and comment', async () => {
  const { wiki, text } = await makeWiki({ 'Lab.md': lab, 'a.yaml': 'x: 1\n', 'New.md': '# New\n' });
  await wiki.write([{ op: 'move', resource: 'Lab.md#mode', to: 'a.yaml' }]);
  expect(text('a.yaml')).toBe('x: 1\nmode: 0644 # octal\n');
  await wiki.write([{ op: 'move', resource: 'a.yaml#mode', to: 'New.md' }]);
  expect(text('New.md')).toBe('---\nmode: 0644 # octal\n---\n# New\n');
});

test('a block of a wiki page gets fences of backticks', async () => {
  const { wiki, text } = await makeWiki({ P: '{{{#!Table:T\nsource_spec=A\n}}}\n', 'New.md': 'Text\n' });
  await wiki.write([{ op: 'move', resource: 'P#T', to: 'New.md' }]);
  expect(text('New.md')).toBe('Text\n\n```#!Table:T\nsource_spec=A\n```\n');
});

test.each(['n', 'mode', 'owner', 'Boards', 'Boards/id=a'])('the removed item %s is brought back', async (path) => {
  const { wiki, text } = await makeWiki({ 'Lab.md': lab });
  const { revision } = await wiki.write([{ op: 'set', resource: 'Other', content: 'x' }]);
  await wiki.write([{ op: 'remove', resource: `Lab.md#${path}` }]);
  await wiki.write([{ op: 'revert', resource: `Lab.md#${path}`, rev: revision }]);
  expect(text('Lab.md')).toBe(lab);
});
