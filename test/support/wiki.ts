import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { onTestFinished } from 'vitest';
import { openWiki } from '../../src/index.js';

/** Writes a file as if an hour ago, so that a write need not wait for it to be still. */
export function saveEarlier(file, text) {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, text);
  const anHourAgo = Math.floor(Date.now() / 1000) - 3599.5;
  fs.utimesSync(file, anHourAgo, anHourAgo);
}

/** A scratch folder with these pages, removed when the test ends. */
export function makeFolder(pages = {}) {
  const dir = fs.mkdtempSync(path.join(os.tmpdir(), 'tbitems-'));
  onTestFinished(() => fs.rmSync(dir, { recursive: true, force: true, maxRetries: 3 }));
  const folder = {
    dir,
    bytes: (page) => fs.readFileSync(path.join(dir, page)),
    text: (page) => fs.readFileSync(path.join(dir, page), 'utf8'),
    exists: (page) => fs.existsSync(path.join(dir, page)),
    /** Writes a page as an editor would, behind the wiki's back. */
    save(page, text) {
      fs.mkdirSync(path.dirname(path.join(dir, page)), { recursive: true });
      fs.writeFileSync(path.join(dir, page), text);
    },
  };
  for (const [page, text] of Object.entries(pages)) saveEarlier(path.join(dir, page), text);
  return folder;
}

/** A copy of `content/`. In a checkout it is the one in git's index, so that trying out `npm start` fails no test. */
export function sampleWiki() {
  const folder = makeFolder();
  const git = (...args) => execFileSync('git', args, { cwd: 'content' });
  if (fs.existsSync('.git')) {
    const staged = makeFolder();
    git('checkout-index', '--all', `--prefix=${staged.dir}/`);
    for (const page of String(git('ls-files', '-z')).split('\0').filter(Boolean))
      saveEarlier(path.join(folder.dir, page), staged.bytes(`content/${page}`));
  } else fs.cpSync('content', folder.dir, { recursive: true, filter: (file) => !file.includes('.tbitems') });
  return folder;
}

/** A wiki on a scratch folder, closed when the test ends. */
export async function makeWiki(pages = {}, options = {}) {
  const folder = makeFolder(pages);
  const wiki = await openWiki(folder.dir, options);
  onTestFinished(() => wiki.close());
  return { ...folder, wiki };
}
