import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { tbitems } from '../support/command.js';
import { makeFolder } from '../support/wiki.js';

const nobody = 65_534;
const isRoot = process.geteuid?.() === 0;

/** A user with an empty home. `get` runs the command as that user, and checks its answer. */
function makeUser() {
  const wiki = makeFolder({ Lab: '; Owner: ops\n' }).dir;
  const home = makeFolder({}).dir;
  const folder = path.join(home, process.platform === 'darwin' ? 'Library/Caches' : '.cache', 'tbitems');
  if (process.platform === 'darwin') fs.mkdirSync(path.join(home, 'Library'));
  const get = async (env = {}) => {
    const options = { cwd: wiki, env: { HOME: home, XDG_CACHE_HOME: undefined, ...env } };
    expect(await tbitems(['get', 'Lab#Owner'], options)).toEqual({ code: 0, stdout: 'ops\n', stderr: '' });
  };
  const cacheFile = () => path.join(folder, fs.readdirSync(folder)[0]);
  return { wiki, home, folder, get, cacheFile };
}

/** Whether a `get` hands cached code to V8, as told by a script that is loaded before the command. */
async function usesCache({ get }) {
  const { dir } = makeFolder({
    'observe.cjs': `const vm = require('node:vm');
      vm.Script = class extends vm.Script {
        constructor(source, options) {
          super(source, options);
          require('node:fs').writeFileSync(__dirname + '/used', String(options.cachedData !== undefined));
        }
      };`,
  });
  await get({ NODE_OPTIONS: `--require ${JSON.stringify(path.join(dir, 'observe.cjs'))}` });
  return JSON.parse(fs.readFileSync(path.join(dir, 'used'), 'utf8'));
}

const modeOf = (entry) => fs.statSync(entry).mode & 0o777;

describe.skipIf(process.platform === 'win32')('the code cache', () => {
  test('is written once, private to the user, and not into the install folder', async () => {
    const user = makeUser();
    expect(await usesCache(user)).toBe(false);
    const { ino } = fs.statSync(user.cacheFile());
    expect([modeOf(user.folder), modeOf(user.cacheFile())]).toEqual([0o700, 0o600]);
    expect(await usesCache(user)).toBe(true);
    expect(fs.statSync(user.cacheFile()).ino).toBe(ino);
    expect(fs.readdirSync('dist/cli').filter((name) => name.endsWith('.cache'))).toEqual([]);
  });

  test('follows XDG_CACHE_HOME, unless that is relative', async () => {
    const { wiki, home, folder, get } = makeUser();
    await get({ XDG_CACHE_HOME: path.join(home, 'other') });
    expect(fs.readdirSync(path.join(home, 'other/tbitems'))).toHaveLength(1);
    expect(fs.existsSync(folder)).toBe(false);
    await get({ XDG_CACHE_HOME: 'other' });
    expect(fs.readdirSync(folder)).toHaveLength(1);
    expect(fs.readdirSync(wiki)).toEqual(['Lab']);
  });

  test('is done without where there is no home', async () => {
    const { wiki, home, get } = makeUser();
    for (const HOME of [undefined, path.join(home, 'missing'), path.join(wiki, 'Lab')]) await get({ HOME });
    expect(fs.existsSync(path.join(home, 'missing'))).toBe(false);
    expect(fs.readdirSync(wiki)).toEqual(['Lab']);
  });

  test('is replaced if V8 rejects it', async () => {
    const { get, cacheFile } = makeUser();
    await get();
    fs.truncateSync(cacheFile(), 100);
    await get();
    expect(fs.statSync(cacheFile()).size).toBeGreaterThan(100);
  });

  test('keeps the four newest files, and whatever is not its own', async () => {
    const { folder, get } = makeUser();
    fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
    for (const [time, name] of ['notes', 'a.cache.77', 'b.cache', 'c.cache', 'd.cache', 'e.cache'].entries()) {
      fs.writeFileSync(path.join(folder, name), '');
      fs.utimesSync(path.join(folder, name), time, time);
    }
    await get();
    const kept = [expect.stringMatching(/^bundle-/), 'c.cache', 'd.cache', 'e.cache', 'notes'];
    expect(fs.readdirSync(folder).sort()).toEqual(kept);
  });

  describe.each([
    ['the file', (user) => user.cacheFile()],
    ['its folder', (user) => user.folder],
    ['the home', (user) => user.home],
  ])('is not trusted if %s', (_name, entryOf) => {
    test('is writable by others', async () => {
      const user = makeUser();
      await user.get();
      fs.chmodSync(entryOf(user), 0o770);
      expect(await usesCache(user)).toBe(false);
    });

    test.runIf(isRoot)('belongs to another account', async () => {
      const user = makeUser();
      await user.get();
      fs.chownSync(entryOf(user), nobody, nobody);
      expect(await usesCache(user)).toBe(false);
    });
  });

  test.runIf(isRoot)("is not made in another account's home, as under sudo", async () => {
    const { home, folder, get } = makeUser();
    fs.chownSync(home, nobody, nobody);
    await get();
    expect(fs.existsSync(path.dirname(folder))).toBe(false);
  });
});
