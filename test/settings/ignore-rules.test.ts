import { expect, test } from 'vitest';
import { parseSettings } from '../../src/settings/parse-settings.js';

const ignoring = (globs) => parseSettings(Buffer.from(`ignore: ${JSON.stringify(globs)}\n`)).ignored;

test.each([
  [[], 'node_modules/a/b', true],
  [[], 'tools/node_modules/a', true],
  [[], 'node_modules', false],
  [[], 'my_node_modules/a', false],
  [[], 'Page~', true],
  [[], 'a/b.json.BAK', true],
  [[], 'a.orig', true],
  [[], 'a.rej', true],
  [[], 'a.swp', true],
  [[], "a (Ann's conflicted copy 2024-05-01).json", true],
  [[], 'a.sync-conflict-20240501-101500-ABCDEFG.json', true],
  [[], 'About a conflicted copy', false],
  [[], 'a.bak/b', false],
  [['x'], 'Page~', true],
  [['build'], 'build/a/b', true],
  [['build/'], 'build/a', true],
  [['/build/**'], 'build/a', true],
  [['build'], 'src/build/a', false],
  [['**/*.tmp'], 'a/b.tmp', true],
  [['**'], 'tbitems.yaml', false],
  [['!**/*.orig'], 'a/b.orig', false],
  [['!**/*.orig'], 'node_modules/b.orig', true],
  [['!**/node_modules'], 'a/node_modules/b', false],
  [['!node_modules/mine/**'], 'node_modules/mine/a/b', false],
  [['!node_modules/mine/**'], 'node_modules/other/a', true],
  [['build/**', '!build/report'], 'build/report', false],
  [['!build/report', 'build/**'], 'build/report', true],
])('with %j, the page %s is ignored: %s', (globs, page, expected) => {
  const ignored = ignoring(globs);
  expect(ignored.hasPage(page)).toBe(expected);
  const folders = [...page.matchAll(/\//g)].map(({ index }) => page.slice(0, index));
  if (!expected) expect(folders.filter((folder) => ignored.hasFolder(folder))).toEqual([]);
});

test.each([
  [[], 'a/node_modules'],
  [['build/**'], 'build'],
  [['!**/*.orig'], 'node_modules'],
  [['!node_modules/mine/**'], 'node_modules/other'],
])('with %j, nobody need look into %s', (globs, folder) => expect(ignoring(globs).hasFolder(folder)).toBe(true));
