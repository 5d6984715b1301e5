import { expect, test } from 'vitest';
import { checkWiki } from '../../../src/lint/check-wiki.js';
import { makeApp } from '../../support/app.js';
import { parse } from '../../support/edit.js';

const script = '#!/bin/bash\nif [[ -n "$1" ]]; then echo {{go}}; fi\n';

test.each([
  ['boot.log', 'U-Boot\n[[ 0.1]] up\n', 'text'],
  ['boot.log.2', '[ 0.1] up\n', 'text'],
  ['empty.log', '', 'text'],
  ['app.log', 'time=1 msg=up\ntime=2 msg=down\n', 'text'],
  ['app.log', '{"a": 1}\n{"a": 2}\n', 'text'],
  ['bin/run', script, 'text'],
  ['run.sh', `${script}cat <<END\n= Report =\nEND\n`, 'text'],
  ['lab/Makefile', 'all:\n\tcc a.c\n', 'text'],
  ['grid.py', 'import os\nrows = [[a]]\n', 'text'],
  ['parser.py', '; Owner: lab\n', 'tbwikidb'],
  ['parser.py', '= Notes =\ntext\n', 'tbmarkup'],
  ['parser.py', 'Usage:\n{{{\nparse()\n}}}\n', 'tbmarkup'],
  ['Node.js', 'The runtime that our [[Tools]] are written for.\n', 'tbmarkup'],
  ['ftc.sh', "'''ftc.sh''' runs tests; see [[Other]].\n{{TableOfContents}}\n", 'tbmarkup'],
  ['Makefile', 'How we use make, see [[Other]].\n', 'tbmarkup'],
  ['Dockerfile', 'The image that we test in.\n', 'tbmarkup'],
  ['Dockerfile', 'FROM debian\nCOPY . .\n', 'text'],
  ['guide.rst', 'The guide to the lab.\n', 'text'],
  ['pt.log', '===== test session starts =====\n$ [[ -n "$1" ]] && x\n  a   b\n===== 3 passed in 0.1s =====\n', 'text'],
  ['job.out', '== Stage 1 ==\nok\n', 'text'],
  ['app.log', 'time=1 msg=up\n', 'text'],
  ['build.log', '= The build log =\ntext\n', 'tbmarkup'],
  ['build.log', '; Owner: lab\n', 'tbwikidb'],
  ['a.c', '/*\n== Overview ==\nIt counts.\n*/\nint x;\n', 'text'],
  ['a.py', '"""\n= Usage =\n; in: a file\n"""\nimport os\n', 'text'],
  ['a.sh', 'cat <<END\n= Report =\nEND\n', 'text'],
  ['a.c', '= Notes =\n/*\n== Overview ==\n*/\nint x;\n', 'tbmarkup'],
  ['a.c', 'use /* for comments\n== Overview ==\n', 'tbmarkup'],
  ['parser.py', "'''a''' and\n== Usage ==\n'''b'''\n", 'tbmarkup'],
  ['result.log', 'status=pass\nboard=bbb\n', 'tbattr'],
  ['result.out', '{"status": "pass"}\n', 'json'],
  ['Notes.txt', 'See [[Lab]]\n', 'tbmarkup'],
])('%s with %j reads as %s', (page, text, format) => {
  expect(parse(text, page).root.format).toBe(format);
});

test.each(['=== done ===', '= Done =', '; status: ok', '||a||b||', '{{{\nx\n}}}', 'See [[Lab]].'])(
  'a log stays text when %j is appended',
  (line) => {
    for (const log of ['U-Boot\n', '=== start ===\n', 'The run began.\n']) {
      expect(parse(`${log}${line}\n`, 'a.log').root.format).toBe('text');
    }
  },
);

test('text takes more lines with its own line ends, but no fields', async () => {
  const { wiki, text } = await makeApp({ 'a.log': 'one\r\ntwo' });
  await wiki.write([{ op: 'append', resource: 'a.log', content: 'three\n' }]);
  expect(text('a.log')).toMatch(/^one\r\ntwo\r\nthree(?:\r\n)?$/);
  for (const edit of [
    { op: 'update', data: { a: 1 } },
    { op: 'add', name: 'a', content: '1' },
  ]) {
    await expect(wiki.write([{ resource: 'a.log', ...edit }])).rejects.toThrow('Plain text has no data');
  }
});

test('a record can still be stored under the name of a program', async () => {
  const { wiki, text } = await makeApp();
  await wiki.write([{ op: 'set', resource: 'parser.py', data: { Owner: 'lab' } }]);
  expect(text('parser.py')).toBe('; Owner: lab\n');
});

test('a word is found though a colour code touches it', async () => {
  const { search } = await makeApp({ 'a.log': 'boot \x1b[1;31mpanic\x1b[0m\n' });
  expect((await search.find('panic')).hits).toMatchObject([{ resource: 'a.log' }]);
});

test('it is shown as it is, with a symbol for each control code', async () => {
  const { wiki } = await makeApp({ 'a.log': "\n<b> ''x'' [[y]] %%\r\n1%\r2%\0\n" });
  const html = await (await wiki.page('a.log')).toHtml();
  expect(html).toContain('<pre>\n\n&lt;b&gt; &#39;&#39;x&#39;&#39; [[y]] %%\n1%␍2%␀\n</pre>');
  expect(html.match(/id="L\d+"/g)).toEqual(['id="L1"', 'id="L2"', 'id="L3"']);
});

test('check finds no links in it, and knows its lines', async () => {
  const { problems } = await checkWiki(await makeApp({ run: script, P: '[[run#L2]]\n[[run#L3]]\n' }));
  expect(problems).toMatchObject([{ page: 'P', line: 2 }]);
});
