import { describe, test } from 'vitest';
import { add, expectEditOf, move, patch, remove, rename, set, setData, update } from '../../support/edit.js';

const expectEdit = (text, ...edits) => expectEditOf('p.md', text, ...edits);

describe('front matter', () => {
  const text = '---\ntitle: Fan  # short\nver: 1.10\n---\nowner:: Kim\n';

  test('a key keeps its place, and a new one goes into the front matter', () =>
    expectEdit(text, update('', { title: 'Pump', owner: 7, tags: ['a'], code: '007' })).toGive(
      '---\ntitle: Pump  # short\nver: 1.10\ntags:\n  - a\ncode: "007"\n---\nowner:: 7\n',
    ));

  test('is made if need be, with the line ends of the page and below its BOM', async () => {
    await expectEdit('\uFEFF# Fan\r\n', update('', { n: 1 })).toGive('\uFEFF---\r\nn: 1\r\n---\r\n# Fan\r\n');
    await expectEdit('', add('', { name: 'tags', data: [1] })).toGive('---\ntags:\n  - 1\n---\n');
    await expectEdit('---\n---\ntext', add('', { name: 'n', data: '1' })).toGive('---\nn: "1"\n---\ntext');
  });

  test('goes with its last key, unless it has a comment', async () => {
    await expectEdit('---\nn: 1\n---\n# Fan\n', update('', { n: null })).toGive('# Fan\n');
    await expectEdit('---\nn: 1\n---\n# Fan\n', remove('#n')).toGive('# Fan\n');
    await expectEdit('---\n# why\n\nn: 1\n---\n', remove('#n')).toGive('---\n# why\n\n{}\n---\n');
  });

  test('a value with a line of dashes does not end it', () =>
    expectEdit('---\na: 1\n---\n', update('', { a: 'x\n---\ny' })).toGive('---\na: |-\n  x\n  ---\n  y\n---\n'));

  test('a key that moves keeps its spelling and its comment', async () => {
    await expectEdit(text, move('#title', { after: 'ver' })).toGive(
      '---\nver: 1.10\ntitle: Fan  # short\n---\nowner:: Kim\n',
    );
    await expectEdit(
      text,
      patch('', { op: 'add', path: '/old', value: {} }, { op: 'move', from: '/title', path: '/old/title' }),
    ).toGive('---\nver: 1.10\nold:\n  title: Fan  # short\n---\nowner:: Kim\n');
    await expectEdit(text, move('#title', { after: 'owner' })).toBeRefused(/has comments/);
  });

  test('a field moves into it', () =>
    expectEdit(text, move('#owner', { before: 'ver' })).toGive(
      '---\ntitle: Fan  # short\nowner: Kim\nver: 1.10\n---\n',
    ));

  test('a key that is removed goes from both places', () =>
    expectEdit('---\na: 1\nb: 2\n---\na:: 3\n', update('', { a: null })).toGive('---\nb: 2\n---\n'));

  test('is not written while it is broken, nor above one in TOML', async () => {
    await expectEdit('---\na: [1\n---\n', update('', { b: 1 })).toBeRefused(/mend it first/, 'invalid');
    await expectEdit('+++\na = 1\n+++\n', update('', { b: 1 })).toBeRefused(/TOML front matter/);
  });

  test('holds no section', () =>
    expectEdit(text, add('', { kind: 'section', name: 'A', before: 'ver' })).toBeRefused(/only fields/));
});

describe('key:: value fields', () => {
  test('are set and renamed in place', () =>
    expectEdit('**a**::  1  \nb::\n', set('#a', '2'), set('#b', 'x'), rename('#a', 'c d')).toGive(
      '**c d**::  2  \nb:: x\n',
    ));

  test('a section gets them beside its others, or as a paragraph', async () => {
    await expectEdit('# A\n**a**:: 1\n\ntext\n', update('#A', { b: 2 })).toGive('# A\n**a**:: 1\n**b**:: 2\n\ntext\n');
    await expectEdit('# A\n- item\n\n# B\n', update('#A', { b: 2 })).toGive('# A\n- item\n\nb:: 2\n\n# B\n');
    await expectEdit('# A\n', patch('#A', { op: 'add', path: '/b', value: 2 })).toGive('# A\n\nb:: 2\n');
  });

  test('take their paragraph along', () =>
    expectEdit('one\n\na:: 1\nb:: 2\n\ntwo\n', setData('', {})).toGive('one\n\ntwo\n'));

  test('hold one line of text', async () => {
    await expectEdit('a:: 1\n', update('', { a: [1] })).toBeRefused(/front matter holds lists/);
    await expectEdit('a:: 1\n', set('#a', 'x\ny')).toBeRefused(/line break/);
    await expectEdit('a:: 1\n', set('#a', 'x\r# y')).toBeRefused(/carriage return/);
    await expectEdit('a:: 1\n', rename('#a', '# b')).toBeRefused(/cannot name/);
  });
});

describe('sections', () => {
  test.each([
    ['## A\n', 'B', '## B\n'],
    ['## A ##\n', 'B', '## B ##\n'],
    ['## A\n', 'Issue #', '## Issue # ##\n'],
    ['A\nb\n=====\n', 'B', 'B\n=====\n'],
    ['A\n---\n', '1. Step', '## 1. Step\n'],
  ])('%j is renamed to %s', (text, name, after) =>
    expectEdit(text, rename(text.includes('b') ? '#A_b' : '#A', name)).toGive(after),
  );

  test.each([
    ['# A\n\ntext\n', '# A\n\ntext\n\n# B\nnew\n'],
    ['# A #\ntext', '# A #\ntext\n\n# B #\nnew'],
    ['A\r\n---\r\n', 'A\r\n---\r\n\r\nB\r\n---\r\nnew\r\n'],
  ])('a new one after %j follows its style, and leaves no trace', async (text, after) => {
    await expectEdit(text, add('', { kind: 'section', name: 'B', content: 'new' })).toGive(after);
    await expectEdit(after, remove('#B')).toGive(text);
  });

  test('new content does not run into the next heading', async () => {
    await expectEdit('# A\nB\n===\n', set('#A', 'text')).toGive('# A\ntext\n\nB\n===\n');
    await expectEdit('# A\n# B\n', set('#A', '<div>')).toGive('# A\n<div>\n\n# B\n');
    await expectEdit('# A\n# B\n', set('#A', '<a id=b></a>')).toGive('# A\n<a id=b></a>\n# B\n');
    await expectEdit('# A\n# B\n', set('#A', '```')).toBeRefused(/would also change/);
  });

  test('one that moves takes new levels, but not in its code', () =>
    expectEdit('# A\n\nB\n===\n\n```\n# c\n```\n\nD\n---\n', move('#B', { to: '#A' })).toGive(
      '# A\n\n## B\n\n```\n# c\n```\n\n### D\n',
    ));
});

describe('blocks', () => {
  test.each([
    [{ processor: 'Table', name: 'T', content: 'source_spec=A' }, '```#!Table:T\nsource_spec=A\n```'],
    [{ processor: 'yaml', name: 'Rig', data: { a: 1 } }, '```yaml:Rig\na: 1\n```'],
    [{ processor: 'sh', content: '```' }, '````sh\n```\n````'],
    [{ name: 'a`b', content: 'x' }, '~~~:a`b\nx\n~~~'],
    [{ name: 'Note', hidden: true, content: 'x' }, '```#Note\nx\n```'],
    [{ content: '| a |\n|---|\n' }, '| a |\n|---|'],
    [{ data: [{ a: 'x|y' }] }, '| a |\n| --- |\n| x\\|y |'],
  ])('%j is added', (child, written) =>
    expectEdit('text\n\n# A\n', add('', { kind: 'block', ...child })).toGive(`text\n\n${written}\n\n# A\n`),
  );

  test('content with a fence makes the fences longer', () =>
    expectEdit('```md\nx\n```\n', set('#__block1', '```\ny\n```\n')).toGive('````md\n```\ny\n```\n````\n'));

  test('a name is added to the info string, and taken from it', async () => {
    await expectEdit('```json\n1\n```\n', rename('#__block1', 'N')).toGive('```json:N\n1\n```\n');
    await expectEdit('```#!Table:T\n```\n', rename('#T', '')).toGive('```#!Table\n```\n');
    await expectEdit('```js title=a\n```\n', rename('#__block1', 'N')).toBeRefused(/options/);
  });

  test('the text around one that is removed does not run together', async () => {
    await expectEdit('one\n```\n```\n---\n', remove('#__block1')).toGive('one\n\n---\n');
    await expectEdit('one\n\n```\n```\n\ntwo\n', remove('#__block1')).toGive('one\n\ntwo\n');
  });
});
