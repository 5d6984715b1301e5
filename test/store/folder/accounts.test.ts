import fs from 'node:fs';
import { describe, expect, it } from 'vitest';
import { put, soon, storyOf } from '../pages.js';
import { startScript } from '../processes.js';
import { scratchFolder } from './scratch.js';

const [service, member, stranger, team] = [60001, 60002, 60003, 60010];

const dist = (file) => new URL(`../../../dist/${file}`, import.meta.url);

/**
 * Runs a script as a user with a primary group of its own, and in the team unless it is the stranger.
 * That user may not be able to read this checkout, so `prelude` runs first, as root, to load the code.
 */
const as = (uid, dir, script, prelude = '') =>
  startScript(
    dir,
    `await import('libsql');
     const dir = ${JSON.stringify(dir)};
     ${prelude}
     process.umask(0o077);
     process.setgroups(${uid === stranger ? '[]' : `[${team}]`});
     process.setgid(${uid});
     process.setuid(${uid});
     ${script}`,
  );

async function outputAs(uid, dir, script, prelude) {
  const { ended, output } = as(uid, dir, script, prelude);
  expect(await ended, output()).toBe(0);
  return output().trim();
}

function teamFolder(pages, mode = 0o775) {
  const folder = scratchFolder(pages);
  for (const name of ['', ...fs.readdirSync(folder.dir, { recursive: true })]) {
    fs.chownSync(folder.at(name), service, team);
    fs.chmodSync(folder.at(name), fs.statSync(folder.at(name)).isDirectory() ? mode : mode & 0o666);
  }
  return folder;
}

const permissionsOf = (file) => {
  const { uid, gid, mode } = fs.statSync(file);
  return `${uid}:${gid} ${(mode & 0o7777).toString(8)}`;
};

const commit = (pages) => `await store.commit([change(${JSON.stringify(pages)})]);`;

describe.runIf(process.getuid?.() === 0)('several accounts', () => {
  it('write in turn, to the pages and folders that the others made, whatever their umask', async () => {
    const folder = teamFolder({});
    const serving = as(
      service,
      folder.dir,
      `const store = await open(); ${commit({ 'a/P': [null, '1'] })} console.log('up'); setInterval(() => {}, 1000);`,
    );
    await soon(serving.output).toBe('up\n');
    await outputAs(
      member,
      folder.dir,
      `const store = await open(); ${commit({ 'a/P': ['1', '2'], 'a/b/Q': [null, '1'] })}`,
    );
    await serving.kill();
    await outputAs(
      service,
      folder.dir,
      `const store = await open(); ${commit({ 'a/b/Q': ['1', '2'], 'a/b/R': [null, '1'] })}`,
    );
    expect(folder.files()).toEqual({ 'a/P': '2', 'a/b/Q': '2', 'a/b/R': '1' });
    const made = ['.tbitems', '.tbitems/lock', '.tbitems/history.db', 'a/b'];
    expect(made.map((name) => permissionsOf(folder.at(name)))).toEqual([
      `${service}:${team} 2775`,
      `${service}:${team} 664`,
      // The copy of every page is shared with the writers alone, as the umask asks.
      `${service}:${team} 660`,
      `${member}:${team} 775`,
    ]);
  });

  it.each(['750', '3775', '1777'])('are not locked out by what root does in a folder of mode %s', async (mode) => {
    const folder = teamFolder({ P: '1' }, Number.parseInt(mode, 8));
    const store = await folder.open();
    await storyOf(store, 'P');
    await put(store, 'new/Q', '1');
    const owners = fs.readdirSync(folder.dir, { recursive: true }).map((name) => fs.statSync(folder.at(name)).uid);
    expect(new Set(owners)).toEqual(new Set([service]));
    await outputAs(
      service,
      folder.dir,
      `const store = await open(); ${commit({ P: ['1', '2'], 'new/Q': ['1', '2'] })}`,
    );
  });

  it('share state that was made before the wiki was shared, unless it was closed on purpose', async () => {
    const [opened, closed] = [teamFolder({}, 0o755), teamFolder({}, 0o700)];
    for (const { dir } of [opened, closed]) {
      await outputAs(service, dir, `process.umask(0o022); const store = await open(); ${commit({ P: [null, '1'] })}`);
      fs.chmodSync(dir, 0o775);
      await outputAs(service, dir, `const store = await open(); ${commit({ P: ['1', '2'] })}`);
    }
    await outputAs(member, opened.dir, `const store = await open(); ${commit({ Q: [null, '1'] })}`);
    expect(permissionsOf(closed.at('.tbitems/history.db'))).toBe(`${service}:${team} 600`);
  });

  it.each([
    ['it is told so', ''],
    ['the system claims otherwise', 'fs.accessSync = () => {};'],
  ])('leave a live write alone if they may not write the lock, and %s', async (_, setUp) => {
    const folder = teamFolder({ P: '0', Q: '0' });
    const writer = as(
      service,
      folder.dir,
      `const { renameSync } = fs;
       fs.renameSync = (from, to) => {
         renameSync(from, to);
         fs.renameSync = renameSync;
         fs.writeSync(1, 'halfway');
         process.kill(process.pid, 'SIGSTOP');
       };
       const store = await open(); ${commit({ P: ['0', '1'], Q: ['0', '1'] })}`,
    );
    await soon(writer.output).toBe('halfway');
    for (const name of ['lock', 'turnstile']) fs.chmodSync(folder.at(`.tbitems/${name}`), 0o644);
    const halfway = folder.files();
    const script = `${setUp} const store = await open(); await store.read('Q');
      console.log(await store.commit([change({ R: [null, '1'] })]).catch((error) => error.code));`;
    expect([await outputAs(member, folder.dir, script), folder.files()]).toEqual(['read_only', halfway]);
    writer.child.kill('SIGCONT');
    expect([await writer.ended, folder.files()]).toEqual([0, { P: '1', Q: '1' }]);
  });

  it('make no file in the state folder if they may only read the history', async () => {
    const folder = teamFolder({});
    await outputAs(
      service,
      folder.dir,
      `const store = await open(); ${commit({ P: [null, '1'] })} await store.close();`,
    );
    for (const name of ['history.db-wal', 'history.db-shm']) fs.rmSync(folder.at(`.tbitems/${name}`), { force: true });
    fs.chmodSync(folder.at('.tbitems/history.db'), 0o644);
    const files = fs.readdirSync(folder.at('.tbitems'));
    const script = 'console.log(await (await open()).history.last(), fs.readdirSync(dir + "/.tbitems").length)';
    expect(await outputAs(member, folder.dir, script)).toBe(`1 ${files.length}`);
  });

  it.each([0o000, 0o600, 0o300])('take a folder of mode %i for a problem, not for a deletion', async (mode) => {
    const folder = teamFolder({ 'shut/P': 'a=1\n', 'open/P': 'a=1\n' });
    const prelude = `
      const { openWiki } = await import('${dist('index.js')}');
      const until = async (holds) => { while (!(await holds())) await new Promise((done) => setTimeout(done, 20)); };
      const logged = [];
      const wiki = await openWiki(dir, { follow: true, onError: (error) => logged.push(error.message) });
      const problems = async (source_spec) => (await wiki.tables.query(undefined, { source_spec })).problems;
      await Promise.all([problems('*/P'), wiki.search.find('a')]);`;
    const script = `
      await wiki.write([{ op: 'set', resource: 'shut/P#a', content: '2' }]);
      fs.chmodSync(dir + '/shut', ${mode});
      await until(() => logged.length > 0);
      await wiki.history('shut/P').catch(() => {});
      const seen = [await problems('*/P'), await problems('open/*'), (await wiki.search.find('a')).problems];
      fs.chmodSync(dir + '/shut', 0o755);
      await until(async () => (await wiki.tables.query(undefined, { source_spec: '*/P' })).total === 2);
      await until(async () => (await problems('*/P')).length === 0);
      const feed = (await wiki.changes()).changes.map(({ action }) => action);
      console.log(JSON.stringify({ seen, logged, feed }));
      await wiki.close();`;
    const problem = { code: 'forbidden', resource: 'shut/', detail: expect.stringMatching(/"shut" cannot be read/) };
    expect(JSON.parse(await outputAs(service, folder.dir, script, prelude))).toEqual({
      seen: [expect.arrayContaining([problem]), [], [problem]],
      logged: [problem.detail],
      feed: ['changed'],
    });
  });

  it('learn of a folder that they cannot read from ls, check and a copy', async () => {
    const folder = teamFolder({ 'shut/P': 'a=1\n', 'lost+found/x': '', Open: 'a=1\n' });
    for (const name of ['shut', 'lost+found']) fs.chmodSync(folder.at(name), 0o770);
    const prelude = `
      const { openServices } = await import('${dist('services.js')}');
      const { localApi } = await import('${dist('cli/local-api.js')}');
      const { copyPages } = await import('${dist('store/copy-pages.js')}');
      await (await localApi(await openServices(dir))).check();`;
    const script = `
      const api = localApi(await openServices(dir));
      const found = [await api.pages(), await api.check()].map(({ problems }) => problems.map((it) => it.resource));
      console.log(found.join(' '), await copyPages(await open(), await open()).catch((error) => error.code));`;
    expect(await outputAs(stranger, folder.dir, script, prelude)).toBe('shut/ shut/ forbidden');
  });
});

it('gives a new page in a sticky folder, such as /tmp, no more than the umask allows', async () => {
  const folder = scratchFolder();
  fs.chmodSync(folder.dir, 0o1777);
  folder.save('ByHand', '1');
  await put(await folder.open(), 'P', '1');
  expect(permissionsOf(folder.at('P'))).toBe(permissionsOf(folder.at('ByHand')));
});
