import fc from 'fast-check';
import markdownIt from 'markdown-it';
import { expect, test } from 'vitest';
import { WikiError } from '../../../src/errors.js';
import { add, move, parse, pathsOf, placeIn, remove, rename, set, tryEdits, update } from '../../support/edit.js';
import { names, pagesByFormat, plainValues, values } from '../../support/pages.js';
import { check } from '../../support/properties.js';

/*
 * The format runs only markdown-it's block rules, and finds titles and cells by itself. Here the whole parser checks
 * it.
 */

const parser = markdownIt({ html: true });
const descendants = (item) => [...item.children()].flatMap((child) => [child, ...descendants(child)]);
const lf = (text) => text.replaceAll('\r\n', '\n');

/** The headings, fences and rows that the whole parser finds outside lists and quotes, and the lines of all else. */
function readByParser(text) {
  const tokens = parser.parse(text.replace(/^---\r?\n(?:.*?\n)??---(?:\r?\n|$)/s, ''), {});
  const items = [];
  const prose = [];
  for (const [index, { type, level, tag, content }] of tokens.entries()) {
    const inner = tokens[index + 1]?.content;
    if (type === 'heading_open' && level === 0) items.push([tag, inner.replace(/\s*\n\s*/g, ' ')]);
    else if (type === 'fence' && level === 0) items.push(['fence', content.trimEnd()]);
    else if (type === 'tr_open' && tokens[index + 1].type === 'td_open') items.push(['row']);
    else if (type === 'td_open') items.at(-1).push(inner);
    else if (type === 'paragraph_open')
      prose.push(
        ...inner
          .split('\n')
          .filter((line) => !line.includes('::'))
          .map((line) => `${level} ${line}`),
      );
    else if (['hr', 'code_block', 'html_block'].includes(type)) prose.push(`${type} ${content.trim()}`);
  }
  return { items, prose };
}

function readByFormat(text) {
  const inMarkdown = ({ parent }) => parent.format.startsWith('markdown') && !parent.node.fence;
  return descendants(parse(text, 'p.md').root)
    .filter(inMarkdown)
    .flatMap((item) => {
      const { kind, level, name, fence } = item.node;
      if (kind === 'section') return [[`h${level}`, name]];
      if (fence) return [['fence', lf(item.content).trimEnd()]];
      return kind === 'row' ? [['row', ...[...item.children()].map((cell) => cell.content)]] : [];
    });
}

const targets = (pages) =>
  fc.tuple(pages, fc.nat(), fc.nat()).map(([{ text }, one, other]) => {
    const paths = ['', ...pathsOf(parse(text, 'p.md'))];
    return { text, path: paths[one % paths.length], other: paths[other % paths.length] || '#' };
  });

test('a page reads as it does to the whole parser', () =>
  check(pagesByFormat.markdown, async ({ text }) => {
    expect(readByFormat(text)).toEqual(readByParser(text).items);
  }));

test('so does an edited page, whose prose stays what it was', () =>
  check(targets(pagesByFormat.markdown), names, values, async ({ text, path, other }, name, value) => {
    const target = placeIn(parse(text, 'p.md'), path);
    const edits = [
      update(path, Object.fromEntries([[name, value]])),
      add(path, { kind: 'field', name, data: value }),
      add(path, { kind: 'section', name, content: '' }),
      add(path, { kind: 'block', name, content: value.replace(/\r/g, '') }),
      ...(path ? [rename(path, name), add('', { kind: 'block', before: path })] : []),
      ...(path && target.node.kind !== 'section' ? [remove(path), move(path, { before: other })] : []),
      ...(target.node.kind === 'field' ? [set(path, value)] : []),
    ];
    for (const edit of edits) {
      const result = await tryEdits(text, [edit], 'p.md');
      if (result instanceof WikiError) continue;
      const { items, prose } = readByParser(result);
      expect(readByFormat(result), result).toEqual(items);
      expect(prose, result).toEqual(readByParser(text).prose);
    }
  }));

test('a cell takes any one line, and a table any column', () =>
  check(pagesByFormat.markdown_table, fc.oneof(values, plainValues), fc.nat(), async ({ text }, given, choice) => {
    const value = given.replace(/[\r\n]/g, '').trim();
    const { list } = placeIn(parse(text, 'p.md'), '#__table1').body.columns;
    const { name } = list[choice % list.length];
    const rows = readByParser(text).items;
    const column = 1 + (choice % list.length);
    const cases = [
      [update('#0', Object.fromEntries([[name, value]])), rows.with(0, rows[0].with(column, value))],
      [
        add('', { data: Object.fromEntries([[name, value]]) }),
        [...rows, ['row', ...list.map(() => '')].with(column, value)],
      ],
      [{ op: 'add_column', path: '', name: 'new', value }, rows.map((row) => [...row, value])],
    ];
    if (new Set(list.map(({ label }) => label.replace(' ', '_'))).size === list.length && list.length > 1) {
      cases.push([{ op: 'remove_column', path: '', name }, rows.map((row) => row.toSpliced(column, 1))]);
    }
    for (const [edit, expected] of cases) {
      const result = await tryEdits(text, [edit], 'p.md');
      expect(result, edit.op).toBeTypeOf('string');
      expect(readByParser(result).items, result).toEqual(expected);
    }
  }));
