import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';

const base = ['bisect.ts', 'errors.ts', 'limits.ts', 'pace.ts', 'progress.ts', 'version.ts'];

/** A part may import from itself and from the layers below its own. */
const layers = [
  base,
  ['resource', 'formats', 'store'],
  ['items'],
  ['tables', 'render', 'search'],
  ['processors', 'fuego'],
  ['services.ts'],
  ['check', 'index.ts'],
];

/** The entry points stand on all the layers, and on those of each other that are listed. */
const entries = { http: ['web'], web: ['http'], client: [], mcp: ['client', 'http'], cli: ['http', 'client', 'mcp'] };

const layerOf = (part) => (part in entries ? layers.length : layers.findIndex((layer) => layer.includes(part)));

const imports = fs
  .readdirSync('src', { recursive: true })
  .filter((file) => file.endsWith('.ts'))
  .flatMap((file) =>
    [...fs.readFileSync(path.join('src', file), 'utf8').matchAll(/(?:from |import\()'([^']+)'/g)].map(([, name]) => ({
      file,
      part: file.split(path.sep)[0],
      name,
      target: name.startsWith('.') ? path.join(path.dirname(file), name.replace(/\.js$/, '.ts')) : undefined,
    })),
  );

const offenders = (isWrong) => imports.filter(isWrong).map(({ file, name }) => `${file} imports ${name}`);

test('every part has its layer', () => {
  expect(fs.readdirSync('src').filter((part) => layerOf(part) < 0)).toEqual([]);
});

test('imports point one way', () => {
  const pointsUp = ({ part, target }) => {
    const other = target?.split(path.sep)[0] ?? part;
    return other !== part && layerOf(other) >= layerOf(part) && !entries[part]?.includes(other);
  };
  expect(offenders(pointsUp)).toEqual([]);
});

test('resource strings, formats, items and rendering do no I/O', () => {
  const pure = ['resource', 'formats', 'items', 'render'];
  expect(offenders(({ part, name }) => pure.includes(part) && /^node:(fs|net|http|child_process)/.test(name))).toEqual(
    [],
  );
});

test('tables parse no page format, and reach no store', () => {
  const forbidden = /^(store\/(?!page-name)|formats\/(codecs|markup|moin|tbattr|yaml|json\/codec))/;
  expect(offenders(({ part, target }) => part === 'tables' && forbidden.test(target ?? ''))).toEqual([]);
});
