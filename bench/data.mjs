// The same records, as each server stores them.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

const root = fs.mkdtempSync(path.join(os.tmpdir(), 'tbitems-bench-'));
process.on('exit', () => fs.rmSync(root, { recursive: true, force: true, maxRetries: 5 }));

export const scratchFile = (name) => path.join(root, name);

export const statuses = ['new', 'open', 'blocked', 'done'];
const boards = ['bbb', 'rpi4', 'minnow', 'ren1', 'qemu-arm'];
const words = 'boot kernel timeout serial console flash mount network driver reset probe clock'.split(' ');

export const idOf = (n) => `Issue_${String(n).padStart(6, '0')}`;

/** About 450 bytes as a page. No two of the first million have the same `ms`, so every server sorts them alike. */
export function recordOf(n) {
  const text = (length) =>
    Array.from({ length }, (_, at) => words[(n * 7 + at * at + (n >> (at % 9))) % words.length]).join(' ');
  return {
    summary: text(6),
    status: statuses[(n * 31 + (n >> 3)) % 4],
    board: boards[n % 5],
    team: `team-${n % 23}`,
    ms: (n * 618_033) % 1_000_003,
    notes: text(49),
  };
}

const range = (length) => Array.from({ length }, (_, n) => n);

/** Flushed, so that writing these out does not fall into a measurement. */
export function folderOf(files) {
  const dir = fs.mkdtempSync(path.join(root, 'data-'));
  for (const [name, text] of files) {
    if (name.includes('/')) fs.mkdirSync(path.dirname(path.join(dir, name)), { recursive: true });
    fs.writeFileSync(path.join(dir, name), text);
  }
  execFileSync('sync');
  return dir;
}

export function pageOf(n) {
  const { notes, ...fields } = recordOf(n);
  return `${Object.entries(fields)
    .map(([name, value]) => `; ${name}: ${value}\n`)
    .join('')}\n= notes =\n${notes}\n`;
}

export const tablePage = (rows) =>
  `||id||status||board||ms||summary||\n${range(rows)
    .map(
      (n) =>
        `||r${n}||${statuses[n % 4]}||${boards[n % 5]}||${(n * 618_033) % 1_000_003}||${words[n % 12]} ${words[n % 7]} ${words[n % 5]}||\n`,
    )
    .join('')}`;

/** Every wiki has this page, whose reads show whether the server is held up. */
export const smallPage = ['Small', tablePage(10)];
export const smallRead = () => ({ path: '/items/Small:id=r1/status' });

export const wikiOf = (count) =>
  folderOf([
    ...range(count).map((n) => [idOf(n), pageOf(n)]),
    ['Tracker', '{{{#!Table:Issues\nsource_spec=Issue_.*\nmatch_spec=<tbwikidb>\n}}}\n'],
    smallPage,
  ]);

export const jsonServerDataOf = (count) =>
  folderOf([['db.json', JSON.stringify({ issues: range(count).map((n) => ({ id: idOf(n), ...recordOf(n) })) })]]);

export function tiddlyWikiOf(count) {
  const tiddler = ({ notes, ...fields }) =>
    `${Object.entries(fields)
      .map(([name, value]) => `${name}: ${value}\n`)
      .join('')}\n${notes}`;
  return folderOf([
    ['tiddlywiki.info', JSON.stringify({ plugins: ['tiddlywiki/tiddlyweb', 'tiddlywiki/filesystem'] })],
    ['tiddlers/filters.tid', tiddler({ title: '$:/config/Server/AllowAllExternalFilters', notes: 'yes' })],
    ...range(count).map((n) => [`tiddlers/${idOf(n)}.tid`, tiddler({ title: idOf(n), ...recordOf(n) })]),
  ]);
}
