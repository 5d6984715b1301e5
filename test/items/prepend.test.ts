import { test } from 'vitest';
import { expectEditOf, prepend } from '../support/edit.js';

/* In each case, `^` marks the place where the line is to go. */
test.each([
  ['p.md', '', 'hi', '---\ntitle: x\n---\n^# T\n'],
  ['p.md', '', 'hi', '+++\ntitle = "x"\n+++\n^# T\n'],
  ['p.md', '', 'hi', '^# T\n'],
  ['p.md', '#T', 'hi', '---\ntitle: x\n---\n# T\n^text\n'],
  ['p.md', '#__table1', '| 0 | 0 |', '# T\n\n| a | b |\n|---|---|\n^| 1 | 2 |\n'],
  ['p.sh', '', 'set -e', '#!/bin/sh\n^ls\n'],
  ['p.env', '', 'A=1', '#!/bin/sh\n^B=2\n'],
  ['p.xml', '', '<!-- hi -->', '<?xml version="1.0"?>\n^<a/>\n'],
  ['p.yaml', '', 'a: 1', '%YAML 1.2\n# note\n---\n^b: 2\n'],
  ['p.yaml', '', 'a: 1', '^# note\nb: 2\n'],
  ['p.csv', '', '0,0', 'a,b\n^1,2\n'],
  ['p.csv', '', '0,0', 'a,b\n^'],
  ['P', '', '||0||0||', '||a||b||\n^||1||2||\n'],
  ['P', '', '= Title =', '^||a||b||\n||1||2||\n'],
  ['P', '#Data', '||0||0||', '{{{Data\n||a||b||\n^||1||2||\n}}}\n'],
  ['P', '#Data', '||0||0||', '{{{Data\n||a||b||\n^}}}\n'],
])('prepending to %s%s puts %j into %j', async (page, path, line, marked) => {
  for (const eol of ['\n', '\r\n']) {
    const [before, after] = ['', `${line}\n`].map((text) => marked.replace('^', text).replaceAll('\n', eol));
    await expectEditOf(page, before, prepend(path, line)).toGive(after);
  }
});

test('front matter without a final newline stays whole', () =>
  expectEditOf('p.md', '---\na: 1\n---', prepend('', 'hi')).toGive('---\na: 1\n---\nhi'));
