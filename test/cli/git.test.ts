import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { driverCommand } from '../../src/cli/commands/git/set-up-git.js';
import { cleanEnv, command, tbitems } from '../support/command.js';
import { makeFolder } from '../support/wiki.js';

const env = {
  ...Object.fromEntries(Object.entries(cleanEnv).filter(([name]) => !name.startsWith('GIT_'))),
  GIT_CONFIG_GLOBAL: '/dev/null',
  GIT_CONFIG_NOSYSTEM: '1',
};

/** A repository whose first commit has these files. */
function repository(files) {
  const folder = makeFolder(files);
  const identity = ['-c', 'user.name=Test', '-c', 'user.email=test@example.org'];
  const tryGit = (...words) => spawnSync('git', [...identity, ...words], { cwd: folder.dir, env, encoding: 'utf8' });
  const git = (...words) => {
    const { status, stdout, stderr } = tryGit(...words);
    expect(status, stdout + stderr).toBe(0);
    return stdout;
  };
  const commit = (changes = {}) => {
    for (const [file, text] of Object.entries(changes)) folder.save(file, text);
    git('add', '-A');
    git('commit', '--allow-empty', '-m', 'Change');
  };
  /** Commits on the branch `topic`, and then on `main`. */
  const diverge = (ours, theirs) => {
    commit();
    git('checkout', '-b', 'topic');
    commit(theirs);
    git('checkout', 'main');
    commit(ours);
  };
  git('init', '-b', 'main');
  commit();
  const run = (words, cwd = '') => tbitems(words, { cwd: path.join(folder.dir, cwd), env });
  return { ...folder, git, tryGit, commit, diverge, run };
}

const rows = (a, b) => `id,state\na,${a}\nb,${b}\n`;
const cells = (a, b) => `id,power,net\nbbb,${a},${b}\n`;

describe('the merge driver', () => {
  const page = "our [wiki]/it's 100%A.csv";
  test.each([
    ['merge', ({ git }) => git('merge', 'topic', '-m', 'Both')],
    ['rebase', ({ git }) => git('rebase', 'topic')],
    ['cherry-pick', ({ git }) => git('cherry-pick', 'topic')],
    [
      'stash',
      ({ git, save }) => {
        git('checkout', 'topic~');
        save(page, rows('idle', 'down'));
        git('stash');
        git('checkout', 'main');
        git('stash', 'pop');
      },
    ],
  ])('%s joins edits to neighbouring rows of a wiki in a subfolder', async (_, act) => {
    const repo = repository({ [page]: rows('idle', 'idle') });
    expect((await repo.run(['git-setup'], 'our [wiki]')).code).toBe(0);
    repo.diverge({ [page]: rows('busy', 'idle') }, { [page]: rows('idle', 'down') });
    act(repo);
    expect(repo.text(page)).toBe(rows('busy', 'down'));
    expect([repo.exists('.tbitems'), repo.exists('our [wiki]/.tbitems')]).toEqual([false, false]);
  });

  test('a conflict is named and marked, a picture stays ours, and an ignored file is merged by lines', async () => {
    const files = (state, other) => ({ 'a.csv': rows(state, 'idle'), 'a.png': `\0${state}`, 'code/b.csv': other });
    const repo = repository({
      ...files('idle', rows('idle', 'idle')),
      '.gitattributes': '*.csv conflict-marker-size=9\n',
      'tbitems.yaml': 'ignore: [code/]\n',
    });
    await repo.run(['git-setup']);
    repo.diverge(files('busy', rows('busy', 'idle')), files('down', rows('idle', 'down')));
    const { status, stderr } = repo.tryGit('merge', 'topic');
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^a\.csv:2: conflict in a\.csv#id=a\/state: /m)]);
    expect(repo.text('a.csv')).toMatch(/^id,state\n<{9} \w+\na,busy\n={9}\na,down\n>{9} \w+\nb,idle\n$/);
    expect(repo.text('a.png')).toBe('\0busy');
    expect(repo.git('diff', '--name-only', '--diff-filter=U')).toBe('a.csv\na.png\ncode/b.csv\n');
  });

  test("a page is read under its wiki's settings, and one that both sides added has an empty base", async () => {
    const repo = repository({
      'wiki/tbitems.yaml': 'formats:\n  "data/*": csv\n',
      'wiki/data/a': cells('idle', 'idle'),
    });
    expect((await repo.run(['git-setup'])).stderr).toContain('The wiki seems to be the folder "wiki"');
    await repo.run(['git-setup'], 'wiki/data');
    repo.diverge(
      { 'wiki/data/a': cells('busy', 'idle'), 'wiki/new.yaml': 'a: 1\n', 'wiki/new.json': '{"a": 1}' },
      { 'wiki/data/a': cells('idle', 'down'), 'wiki/new.yaml': 'a: 2\n', 'wiki/new.json': '{"b": 2}' },
    );
    expect(repo.tryGit('merge', 'topic').status).toBe(1);
    expect(repo.text('wiki/data/a')).toBe(cells('busy', 'down'));
    expect(JSON.parse(repo.text('wiki/new.json'))).toEqual({ a: 1, b: 2 });
    expect(repo.text('wiki/new.yaml')).toMatch(/^<{7} \w+\na: 1\n={7}\na: 2\n>{7} \w+\n$/);
  });

  test('the path of the command is quoted, and once the command is broken, git merges by lines', () => {
    const repo = repository({ 'a.csv': rows('idle', 'idle'), '.gitattributes': '* merge=tbitems\n' });
    const launcher = path.join(makeFolder().dir, `it's "$HOME" 100%A.cjs`);
    fs.symlinkSync(command, launcher);
    repo.git('config', 'merge.tbitems.driver', driverCommand(process.execPath, launcher));
    repo.diverge({ 'a.csv': rows('busy', 'idle') }, { 'a.csv': rows('idle', 'down') });
    repo.git('merge', '--no-commit', 'topic');
    repo.git('merge', '--abort');

    fs.rmSync(launcher);
    fs.writeFileSync(launcher, "require('./missing.cjs');");
    expect(repo.tryGit('merge', 'topic')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('run git-setup'),
    });
    expect(repo.text('a.csv')).toMatch(/<{7} ours\na,busy\n[\s\S]*b,down\n>{7} theirs/);
  });

  test('a missing file is no conflict, and leaves ours as it was', async () => {
    const { dir, text } = makeFolder({ base: 'a\n', ours: 'b\n' });
    const result = await tbitems(['merge', 'base', 'ours', 'theirs'], { cwd: dir });
    expect([result.code, result.stderr, text('ours')]).toEqual([3, 'tbitems: There is no file theirs.\n', 'b\n']);
  });
});

describe('git-setup', () => {
  test("takes only the wiki's pages, lets the user's rules win, and can be run twice and in a worktree", async () => {
    const own = '*.png binary\r\nNews merge=union';
    const repo = repository({ '.gitattributes': own, 'wiki/P': '' });
    await repo.run(['git-setup'], 'wiki');
    const written = [repo.text('.gitattributes'), repo.text('.git/config')];
    expect(written[0].endsWith(`\r\n${own}`)).toBe(true);
    const files = [
      'wiki/P',
      'wiki/a/b.csv',
      'wiki/a.png',
      'wiki/News',
      'wiki/.gitignore',
      'wiki/.ci/run',
      'src/a.json',
    ];
    const drivers = repo.git('check-attr', 'merge', ...files).match(/\w+$/gm);
    expect(drivers.join(' ')).toBe('tbitems tbitems unset union unspecified unspecified unspecified');

    repo.commit();
    const worktree = path.join(makeFolder().dir, 'tree');
    repo.git('worktree', 'add', worktree);
    expect((await tbitems(['git-setup'], { cwd: `${worktree}/wiki`, env })).code).toBe(0);
    expect([fs.readFileSync(`${worktree}/.gitattributes`, 'utf8'), repo.text('.git/config')]).toEqual(written);
  });

  test('says if another rule overrules it, or there is no repository', async () => {
    const repo = repository({ '.gitattributes': '* merge=union\n' });
    expect((await repo.run(['git-setup'])).stderr).toContain('merge=union, and it wins');
    const { dir, exists } = makeFolder();
    const { code, stderr } = await tbitems(['git-setup'], { cwd: dir, env: { ...env, LC_ALL: 'C' } });
    expect([code, stderr, exists('.gitattributes')]).toEqual([2, expect.stringContaining('not a git repo'), false]);
  });
});

describe('diff', () => {
  test("compares git's HEAD, or another commit, with the wiki's folder", async () => {
    const repo = repository({
      '.gitattributes': '*.csv eol=crlf\n',
      'code.txt': 'old\n',
      'wiki/a b.csv': rows('idle', 'idle').replaceAll('\n', '\r\n'),
      'wiki/Rack': 'rack\n',
      'wiki/Gone': 'gone\n',
    });
    expect(await repo.run(['diff', '--exit-code'], 'wiki')).toEqual({ code: 0, stdout: '', stderr: '' });
    repo.save('wiki/a b.csv', rows('idle', 'busy').replaceAll('\n', '\r\n'));
    for (const file of ['code.txt', 'wiki/New', 'wiki/New.bak', 'wiki/.hidden']) repo.save(file, 'new\n');
    fs.renameSync(`${repo.dir}/wiki/Rack`, `${repo.dir}/wiki/Shelf`);
    fs.rmSync(`${repo.dir}/wiki/Gone`);
    const stdout = 'a b.csv#id=b/state: idle -> busy\nShelf: renamed from Rack\nGone: removed\nNew: added\n';
    expect(await repo.run(['diff', '--exit-code'], 'wiki')).toEqual({ code: 1, stdout, stderr: '' });

    repo.commit();
    const { stdout: json } = await repo.run(['diff', 'HEAD~', '--content', 'wiki', '--glob', 'N*', '--json']);
    expect(JSON.parse(json)).toEqual({ differences: [{ resource: 'New', action: 'added' }] });
    expect((await repo.run(['diff', 'nowhere'])).code).toBe(3);
    expect(repo.exists('wiki/.tbitems')).toBe(false);
  });

  test('covers a subfolder, with names that start from it', async () => {
    const repo = repository({ 'tbitems.yaml': '', Top: 'old\n', 'sub/a.csv': rows('idle', 'idle') });
    repo.save('Top', 'new\n');
    repo.save('sub/a.csv', rows('idle', 'busy'));
    expect((await repo.run(['diff'], 'sub')).stdout).toBe('a.csv#id=b/state: idle -> busy\n');
  });

  test('compares two files', async () => {
    const { dir } = makeFolder({ 1: rows('idle', 'idle'), 2: rows('busy', 'idle') });
    const result = await tbitems(['diff', './1', './2', '--name', 'a.csv'], { cwd: dir });
    expect(result).toEqual({ code: 0, stdout: 'a.csv#id=a/state: idle -> busy\n', stderr: '' });
  });
});
