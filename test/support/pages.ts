import fc from 'fast-check';
import { markdownText, pipeTable } from './generators/markdown.js';
import { pick } from './generators/pick.js';
import { commentedJson, csv, jsonLines } from './generators/rows.js';
import { envText, iniText, unitText } from './generators/settings.js';
import { textLines } from './generators/text.js';
import { tomlText } from './generators/toml.js';

/* Generated pages: plausible ones of each format, and any mixture of their syntax. */

const joined = (part, separator, most = 6) => fc.array(part, { maxLength: most }).map((parts) => parts.join(separator));

export const names = pick(
  'a',
  'b',
  'Log',
  'Log___2',
  'max temp',
  'max_temp',
  '0',
  'I/O',
  'x=y',
  'é',
  'e\u0301',
  '__proto__',
  '__block1',
  'row:a',
  '~2F',
  '..',
);

const syntax = pick(
  ...[
    '\n',
    '\n',
    '\r\n',
    '\r',
    ' ',
    '\t',
    '=',
    '= ',
    ' =',
    '== ',
    ' ==',
    '||',
    '|',
    '{{{',
    '}}}',
    '{{{{',
    '#',
    '#!json',
    '#!yaml',
    '; ',
    ':',
    ': ',
    ':: ',
  ],
  ...[
    '"',
    '"""',
    "'",
    "'''",
    '`',
    '<',
    '<:>',
    '<#ff0000>',
    '{',
    '}',
    '[',
    ']',
    ',',
    '- ',
    '&x ',
    '*x',
    '$&',
    '\\',
    '%',
    '\uFEFF',
    '\u00A0',
    '😀',
  ],
);

export const plainValues = pick('x', 'two words', '1.10', '00501', '9007199254740993', 'true', 'é😀', '$& $1');
export const anyText = joined(fc.oneof(syntax, syntax, names, plainValues), '', 30);
export const values = fc.oneof(plainValues, joined(fc.oneof(syntax, plainValues), '', 4));

const cell = fc
  .tuple(pick('', '', '<:>'), pick('', ' '), fc.oneof(names, plainValues, pick('')), pick('', ' ', '   '))
  .map((it) => it.join(''));
const row = fc.array(cell, { minLength: 1, maxLength: 3 }).map((cells) => `||${cells.join('||')}||`);
const table = fc.array(row, { minLength: 1, maxLength: 4 }).map((rows) => rows.join('\n'));
const entry = fc.tuple(
  pick('a', 'b', 'max temp', '__proto__', 'é'),
  pick('=', ' = '),
  fc.oneof(plainValues, pick('', '"q"', '"""1\n2"""')),
);
const attributes = joined(
  fc.oneof(
    entry.map((it) => it.join('')),
    pick('# note', ''),
  ),
  '\n',
);

const data = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 2 }, fc.oneof(plainValues, pick(1, true, null)), tie('list'), tie('record')),
  list: fc.array(tie('value'), { maxLength: 3 }),
  record: fc.array(fc.tuple(names, tie('value')), { maxLength: 3 }).map(Object.fromEntries),
}));
const json = fc
  .tuple(fc.oneof(data.record, data.list), pick(0, 2))
  .map(([value, indent]) => JSON.stringify(value, null, indent));
const yaml = fc
  .uniqueArray(
    pick(
      'a: 1 # one',
      'b:\n  c: x\n  d: [1, 2]',
      "e: 'q'",
      'f: |\n  1\n  2',
      'g:\n- id: 1\n  v: x\n- id: 2',
      'h:',
      'i: {j: 0x1F}',
      '# note',
    ),
    { minLength: 1 },
  )
  .map((lines) => lines.join('\n'));

const block = fc.oneof(
  fc.tuple(
    fc.oneof(names, pick('', '#C', '#!Table')),
    fc.oneof(table, attributes, json, pick('text', '= In =\n; a: 1')),
  ),
  fc.tuple(pick('#!yaml:Y'), yaml),
);
const heading = fc.tuple(pick('=', '=', '==', '==='), names).map(([marks, name]) => `${marks} ${name} ${marks}`);
const definition = fc.tuple(names, fc.oneof(plainValues, pick(''))).map(([name, value]) => `; ${name}: ${value}`);
const prose = pick('', '', 'prose', ' * item');
const fenced = block.map(([tag, body]) => `{{{${tag}\n${body}\n}}}`);
const markup = joined(fc.oneof(heading, prose, table, fenced), '\n', 10);
const markupRecord = joined(
  fc.oneof(heading, definition, definition, prose, pick(' moin:: style'), table, fenced),
  '\n',
  10,
);

const moinBlock = fc
  .tuple(
    pick('', '', ' * run: ', 'see '),
    pick('', '#!highlight sh', '#!wiki note', '#!json:J', '#!Table'),
    fc.oneof(table, attributes, json, pick('text', '= In =\n; a: 1')),
    pick('', '', '\n'),
    pick('', '', ' then', ' or {{{\nmore}}}'),
  )
  .map(([before, tag, body, eol, after]) => `${before}{{{${tag}\n${body}${eol}}}}${after}`);
const moinWikiBlock = joined(fc.oneof(heading, definition, moinBlock), '\n', 3).map(
  (body) => `{{{{{{{{#!wiki\n${body}\n}}}}}}}}`,
);
const moinMarkup = joined(fc.oneof(heading, definition, prose, table, moinBlock, moinBlock, moinWikiBlock), '\n', 8);

/** As people's editors save it. */
const saved = (page, text) =>
  fc
    .tuple(text, pick('\n', '\r\n'), pick('\n', '\n', '', '\n\n'))
    .map(([lines, eol, end]) => ({ page, text: (lines + end).replaceAll('\n', eol) }));

/** One generator for each registered format. */
export const pagesByFormat = {
  tbmarkup: saved('P', markup),
  tbwikidb: saved('P', markupRecord),
  moin_table: saved('P', table),
  moin_table_row: saved(
    'P',
    fc.tuple(row, row).map((lines) => lines.join('\n')),
  ),
  tbattr: saved('P', attributes),
  json: fc.oneof(saved('p.json', json), saved('p.jsonc', commentedJson)),
  jsonl: saved('p.jsonl', jsonLines),
  csv: saved('p.csv', csv([',', ';', '|'])),
  csv_row: saved('p.tsv', csv(['\t'])),
  yaml: saved('p.yaml', yaml),
  markdown: saved('p.md', markdownText),
  markdown_table: saved('p.md', pipeTable),
  markdown_table_row: saved('p.md', pipeTable),
  ini: fc.oneof(saved('p.ini', iniText), saved('p.service', unitText)),
  env: saved('p.env', envText),
  text: saved('p.log', textLines),
  toml: saved('p.toml', tomlText),
};

/** Pages with an instruction line, whose blocks may open and close in the middle of a line. */
export const moinPages = saved(
  'P',
  moinMarkup.map((text) => `#format wiki\n${text}`),
);

export const anyMoinPages = anyText.map((text) => ({ page: 'P', text: `#format wiki\n${text}` }));

export const anyPages = fc.record({
  page: pick('P', 'P', 'p.json', 'p.yaml', 'p.csv', 'p.jsonl', 'p.jsonc'),
  text: anyText,
});
