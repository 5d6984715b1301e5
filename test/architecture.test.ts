import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { definitions } from '../src/formats/registry.js';
import { circlesBetweenFolders, imports, sourceFiles, sourceOf } from './support/import-graph.js';

/** A part may import from itself and from the parts before it. */
const parts = [
  ...['bisect.ts', 'color.ts', 'counted.ts', 'errors.ts', 'is-inside.ts', 'limits.ts'],
  ...['mutex.ts', 'progress.ts', 'sequence.ts', 'time-slice.ts', 'version.ts'],
  ...[
    'resource',
    'formats',
    'settings',
    'memory',
    'store',
    'items',
    'tables',
    'render',
    'search',
    'processors',
    'links',
    'fuego',
  ],
  ...['services.ts', 'lint', 'index.ts', 'server', 'browser', 'client', 'mcp', 'cli'],
];

const partOf = (file) => file.split('/')[0];

const offenders = (isWrong) => imports.filter(isWrong).map(({ file, name }) => `${file} imports ${name}`);

test('every part has its place in the order', () => {
  expect(fs.readdirSync('src').sort()).toEqual(parts.toSorted());
});

test('imports point one way', () => {
  const pointsUp = ({ file, target }) => target && parts.indexOf(partOf(target)) > parts.indexOf(partOf(file));
  expect(offenders(pointsUp)).toEqual([]);
});

test.each(['items', 'tables'])('%s are entered through their index', (part) => {
  const reachesIn = ({ file, target }) =>
    target && partOf(file) !== part && partOf(target) === part && target !== `${part}/index.ts`;
  expect(offenders(reachesIn)).toEqual([]);
});

test('resource strings, formats, items and rendering do no I/O', () => {
  const pure = ['resource', 'formats', 'settings', 'items', 'render'];
  const doesIo = ({ file, name }) => pure.includes(partOf(file)) && /^node:(fs|net|http|child_process)/.test(name);
  expect(offenders(doesIo)).toEqual([]);
});

test('tables parse no page format, and reach no store', () => {
  const forbidden = /^(store\/(?!page-name)|formats\/(markup|moin|tbattr|yaml|json\/json-body))/;
  expect(offenders(({ file, target }) => partOf(file) === 'tables' && forbidden.test(target ?? ''))).toEqual([]);
});

describe('only formats/ knows a format', () => {
  const isOutside = (file) => partOf(file) !== 'formats';

  test("nothing else imports a format's folder", () => {
    const isFormatFolder = (target) => /^formats\/(?!core\/)[^/]+\//.test(target ?? '');
    expect(offenders(({ file, target }) => isOutside(file) && isFormatFolder(target))).toEqual([]);
  });

  test.each(definitions)('nothing else names $name', ({ name, extensions }) => {
    // A name such as "json" is also the word for a kind of reply or flag. It counts where it stands for an item's
    // format.
    const asItemsFormat = String.raw`(?:\.(?:format|definition\.name) [!=]== |\bas(?::| =| [!=]==) |(?:readAs|definitionOf)\()`;
    const isCommonWord = name === 'text' || extensions?.includes(`.${name}`);
    const naming = new RegExp(`${isCommonWord ? asItemsFormat : ''}'${name}'`);
    expect(sourceFiles.filter((file) => isOutside(file) && naming.test(sourceOf(file)))).toEqual([]);
  });
});

test('no folder imports itself by way of others', () => {
  expect(circlesBetweenFolders()).toEqual([]);
});

test('a class, interface or type has one meaning', () => {
  const exported = sourceFiles.flatMap((file) =>
    [...sourceOf(file).matchAll(/^export (?:abstract )?(?:class|interface|type) (\w+)/gm)].map(([, name]) => name),
  );
  expect(exported.filter((name, at) => exported.indexOf(name) !== at)).toEqual([]);
});
