import fc from 'fast-check';
import { pick } from './pick.js';

/* Plausible Markdown, whose blocks may or may not have blank lines between them. */

const words = pick('a', 'b', 'Log', 'max temp', 'max_temp', 'é', '__proto__', 'I/O');
const cells = pick('x', 'two words', '1.10', '', 'a\\|b', '日本', '`c`', 'x');

const rowStyles = [
  (values) => `| ${values.join(' | ')} |`,
  (values) => `| ${values.map((value) => value.padEnd(9)).join(' | ')} |`,
  (values) => `|${values.join('|')}|`,
  (values) => (values.length > 1 && values.every(Boolean) ? values.join(' | ') : `| ${values.join(' | ')} |`),
];

export const pipeTable = fc
  .tuple(
    fc.array(fc.tuple(words, pick('---', '---', ':--', '--:', ':-:')), { minLength: 1, maxLength: 3 }),
    fc.array(fc.tuple(fc.array(cells, { minLength: 3, maxLength: 3 }), fc.nat(7)), { minLength: 1, maxLength: 3 }),
    pick(...rowStyles),
  )
  .map(([columns, rows, write]) => {
    // One row in eight is short.
    const body = rows.map(([values, choice]) => values.slice(0, choice ? columns.length : 1));
    return [columns.map(([label]) => label), columns.map(([, dashes]) => dashes), ...body].map(write).join('\n');
  });

const frontMatter = fc
  .uniqueArray(pick('title: Fan  # short', 'ver: 1.10', 'tags: [x,y]', 'rig:\n  id: 1', "b: 'q'", '# note'))
  .map((lines) => ['---', ...lines, '---', ''].join('\n'));

const heading = fc
  .tuple(words, pick('# %', '## %', '## % ##', '### %', '%\n===', '%\n---'))
  .map(([name, form]) => form.replace('%', name));
const field = fc.tuple(words, pick(' x', ' 1.10', '')).map(([name, value]) => `${name}::${value}`);
const fence = pick(
  '```sh\n# no heading\n```',
  '```json\n{"a": 1}\n```',
  '~~~yaml:Y\na: 1 # one\n~~~',
  '```#!Table:T\nsource_spec=A.*\n```',
  '````\n```\n````',
);
const prose = pick('prose', '- item\n  # nested', '> quote\n> a:: 1', '***', '<div>\n</div>\n', '    code');

const blocks = (part) =>
  fc
    .array(fc.tuple(part, pick('\n\n', '\n\n', '\n')), { maxLength: 7 })
    .map((parts) => parts.flat().slice(0, -1).join(''));

export const markdownText = fc
  .tuple(fc.oneof(pick(''), frontMatter), blocks(fc.oneof(heading, heading, field, fence, prose, pipeTable)))
  .map((parts) => parts.join(''));
