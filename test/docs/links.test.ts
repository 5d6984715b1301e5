import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';

const read = (file) => fs.readFileSync(file, 'utf8');
const filesIn = (folder, ending) =>
  fs
    .readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(ending))
    .map((name) => path.join(folder, name));
const pages = filesIn('docs', '.md');

const anchorsOf = (file) =>
  [...read(file).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

function linksOf(file) {
  const prose = read(file).replace(/^```.*?^```$|(?<!`)(`+)[^`\n]+\1(?!`)/gms, '');
  return [...prose.matchAll(/\]\((?!https?:)([\w./-]*)(?:#([\w-]+))?\)/g)].map(([, name, anchor]) => ({
    file,
    target: name ? path.join(path.dirname(file), name) : file,
    anchor,
  }));
}

const isBroken = ({ target, anchor }) => !fs.existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));

test('every link between the pages of the manual leads somewhere', () => {
  expect(['README.md', ...pages].flatMap(linksOf).filter(isBroken)).toEqual([]);
});

test('the README links to every page', () => {
  const linked = linksOf('README.md').map(({ target }) => target);
  expect(pages.filter((page) => !linked.includes(page))).toEqual([]);
});

test('every page that the source names exists', () => {
  const mentions = filesIn('src', '.ts').flatMap((file) =>
    [...read(file).matchAll(/\b(docs\/[\w-]+\.md)(?:#([\w-]+))?/g)].map(([, target, anchor]) => ({
      file,
      target,
      anchor,
    })),
  );
  expect(mentions).not.toEqual([]);
  expect(mentions.filter(isBroken)).toEqual([]);
});
