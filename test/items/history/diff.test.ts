import { spawnSync } from 'node:child_process';
import { applyPatch } from 'diff';
import { describe, expect, test } from 'vitest';
import { diffOf, unifiedDiff } from '../../../src/items/history/diff.js';
import { hunksOf } from '../../../src/items/history/hunks.js';
import { makeApp } from '../../support/app.js';
import { tbitems } from '../../support/command.js';
import { makeFolder, makeWiki } from '../../support/wiki.js';

const lines = (count, make) => Array.from({ length: count }, (_, n) => `${make(n)}\n`).join('');
const gitApply = (dir, diff) => spawnSync('git', ['apply', '-'], { cwd: dir, input: diff }).status;
const oneLine = (n, half = 700_000) => JSON.stringify({ a: 'x'.repeat(half), n, b: 'y'.repeat(half) });

describe('a whole diff', () => {
  test("marks a missing final newline in git's words", () => {
    expect(unifiedDiff('P', 'a', 'b\n')).toContain('-a\n\\ No newline at end of file\n+b\n');
  });

  test('of a few distant edits in a very long text holds just those, and git applies it', () => {
    const before = lines(400_000, (n) => `row ${n}`);
    const after = before.replace('row 5\n', '').replace('row 200100\n', 'a\nb\n').replace('row 399999\n', 'end');
    const diff = unifiedDiff('P', before, after);
    expect(diff.match(/^[-+]\w.*/gm)).toEqual(['-row 5', '-row 200100', '+a', '+b', '-row 399999', '+end']);
    const { dir, text } = makeFolder({ P: before });
    expect(gitApply(dir, diff)).toBe(0);
    expect(text('P') === after).toBe(true);
  });

  test('of more changes than are searched through keeps its context, and git applies it', () => {
    const textWith = (word) => lines(3000, (n) => (n > 10 && n < 2900 ? `${word} ${n}` : `same ${n}`));
    const { dir, text } = makeFolder({ P: textWith('old') });
    expect(gitApply(dir, unifiedDiff('P', textWith('old'), textWith('new')))).toBe(0);
    expect(text('P')).toBe(textWith('new'));
  });

  test.each([12, 30_000])('has context below a change among %d lines that repeat, and git applies it', (count) => {
    const textWith = (top, rows) => `top: ${top}\n${lines(rows, (n) => (n % 2 ? '  b: 2' : '- a: 1'))}end: 1\n`;
    const { dir, text } = makeFolder({ P: textWith(1, count) });
    expect(gitApply(dir, unifiedDiff('P', textWith(1, count), textWith(2, count - 2)))).toBe(0);
    expect(text('P') === textWith(2, count - 2)).toBe(true);
  });

  test('is still true when there is no time to search', () => {
    const textsOf = (length) => (length ? ['', ...textsOf(length - 1).flatMap((it) => [`a${it}`, `\n${it}`])] : ['']);
    for (const before of textsOf(5)) {
      for (const after of textsOf(5).filter((it) => it !== before)) {
        const [{ oldStart, runs }] = hunksOf(before, after, 0);
        const side = (other) => runs.flatMap(({ mark, text }) => (mark === other ? [] : text)).join('');
        const start = before
          .split(/(?<=\n)/)
          .slice(0, oldStart - 1)
          .join('').length;
        expect(before.startsWith(side('+'), start)).toBe(true);
        expect(before.slice(0, start) + side('-') + before.slice(start + side('+').length)).toBe(after);
      }
    }
  });

  test('is given for a long line that fits', () => {
    const [before, after] = [oneLine(1, 100_000), oneLine(2, 100_000)];
    expect(applyPatch(before, unifiedDiff('P', before, after)) === after).toBe(true);
  });
});

describe('a shortened diff', () => {
  test('shows the change in the middle of a very long line, and counts what it leaves out', () => {
    const [, , head, removed, , added] = unifiedDiff('P', oneLine(1), oneLine(22)).split('\n');
    const line = (mark, n) =>
      `${mark}[… 699952 characters …]${'x'.repeat(54)}","n":${n},"b":"${'y'.repeat(54)}[… 699948 characters …]`;
    expect([head, removed, added]).toEqual(['@@ -1,1 +1,1 (shortened) @@', line('-', 1), line('+', 22)]);
  });

  test('never cuts a character in two', () => {
    const text = (middle) => `${'😀'.repeat(300_000)}a${middle}a${'😀'.repeat(300_000)}`;
    expect(unifiedDiff('P', text('1'), text('2')).isWellFormed()).toBe(true);
  });

  test('shows both sides where every line changed', () => {
    const diff = unifiedDiff(
      'P',
      lines(150_000, (n) => `old ${n}`),
      lines(150_000, (n) => `new ${n}`),
    );
    expect(diff).toContain('-old 19\n\\ 149980 more lines removed\n+new 0\n');
    expect(diff.endsWith('+new 19\n\\ 149980 more lines added\n')).toBe(true);
  });

  test('of many pages says how many it leaves out', () => {
    const changes = Array.from({ length: 5000 }, (_, n) => ({
      name: `P${n}`,
      before: 'a\n',
      after: `${'b'.repeat(250)}\n`,
    }));
    const { text, isShortened } = diffOf(changes);
    const shown = text.match(/^\+\+\+ /gm).length;
    expect([isShortened, text.length < 40_000]).toEqual([true, true]);
    expect(text).toContain(`further changes to P${shown} and ${4999 - shown} more pages are left out`);
  });

  test('is refused by git, so that no part of a write is applied for the whole', async () => {
    const { wiki, dir, text, exists } = await makeWiki({ Small: 'a\n' });
    const edits = [
      { op: 'set', resource: 'Small', content: 'b\n' },
      { op: 'set', resource: 'New.json', content: oneLine(1) },
    ];
    expect(gitApply(dir, (await wiki.write(edits, { dryRun: true })).diff)).toBe(128);
    expect([text('Small'), exists('New.json')]).toEqual(['a\n', false]);
  });
});

describe('replies', () => {
  test('history shows each change to a one-line page in the API, the browser and the command', async () => {
    const { put, send, dir } = await makeApp({ 'P.json': oneLine(0) });
    for (const n of ['71', '72', '73']) await put('P.json#n', n);
    const first = (await send('GET', '/history/P.json?limit=2')).json();
    expect(first).toMatchObject({ revisions: [{ rev: 3, shortened: true }, { rev: 2 }], next: 2 });
    expect(first.revisions[0].diff).toMatch(/^-.*"n":72,.*\n.*\n\+.*"n":73,/m);
    const rest = (await send('GET', `/history/P.json?limit=2&before=${first.next}`)).json();
    expect([rest.revisions.map(({ rev }) => rev), rest.next]).toEqual([[1], undefined]);

    const screen = (await send('GET', '/wiki/P.json?action=history')).body;
    expect(screen).toContain('<mark>73</mark>');
    const [, link] = /href="([^"]+)">before/.exec(screen);
    expect((await send('GET', link.replaceAll('&amp;', '&'))).body === oneLine(72)).toBe(true);

    const { stdout } = await tbitems(['history', 'P.json', '--diff', '--limit', '1', '--content', dir]);
    expect(stdout).toMatch(/The diff is shortened. `get --rev 2`.*"n":73,/s);
  });

  test('history gives every revision, and shortens the older diffs once it is full', async () => {
    const { wiki } = await makeWiki({ 'P.json': oneLine(0, 250_000) });
    for (let n = 1; n <= 12; n += 1) await wiki.write([{ op: 'set', resource: 'P.json#n', data: n }]);
    const revisions = await wiki.history('P.json');
    expect(revisions.filter((it) => it.shortened).map(({ rev }) => rev)).toEqual([4, 3, 2, 1]);
    expect((await wiki.history('P.json', { before: 5 })).map((it) => it.shortened)).toEqual(Array(4).fill(undefined));
  });

  test('the feed ends a large reply between revisions, says so, and goes on from there', async () => {
    const { wiki } = await makeWiki();
    for (const content of ['a', 'b', 'c']) {
      const edits = ['P', 'Q'].map((resource) => ({ op: 'set', resource, content }));
      await wiki.write(edits, { message: 'm'.repeat(3_000_000) });
    }
    const revsOf = ({ changes, ...rest }) => ({ revs: changes.map(({ rev }) => rev), ...rest });
    expect(revsOf(await wiki.changes(0))).toEqual({ revs: [1, 1, 2, 2], last: 2, shortened: true });
    expect(revsOf(await wiki.changes(2, { limit: 5000 }))).toEqual({ revs: [3, 3], last: 3 });
  });
});
