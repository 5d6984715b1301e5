import { exec } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { diffLines } from 'diff';
import { expect, test } from 'vitest';
import { codeIn, expectConsole } from './support/console-examples.js';
import { startServer } from './support/server.js';
import { makeFolder, sampleWiki } from './support/wiki.js';

const run = promisify(exec);

test("the README's first command makes the diff that it shows", async () => {
  const [before] = codeIn('README.md', 'wiki');
  const { dir, text } = makeFolder({ Rack: before });
  await expectConsole(`$ ${codeIn('README.md', 'sh')[0]}`, dir);
  const changed = diffLines(before, text('Rack')).filter(({ added, removed }) => added || removed);
  expect(changed.map(({ added, value }) => (added ? '+' : '-') + value).join('')).toBe(codeIn('README.md', 'diff')[0]);
});

test("the README's curl calls do what it says", async () => {
  const { dir, text } = sampleWiki();
  const before = text('Lab');
  const { url } = await startServer(['--content', dir]);
  const outputs = [];
  for (const call of codeIn('README.md', 'sh')
    .join('')
    .match(/^curl .*/gm)) {
    outputs.push((await run(`${call.replace('http://127.0.0.1:8080', url)} --fail-with-body --noproxy '*'`)).stdout);
  }
  expect(JSON.parse(outputs[1])).toMatchObject({ resource: 'Lab#Data/id=bbb/status', data: 'busy' });
  expect(outputs.at(-1)).toMatch(/^bbb,busy/m);
  const count = (side) => diffLines(before, text('Lab')).reduce((sum, run) => sum + (run[side] ? run.count : 0), 0);
  expect([count('removed'), count('added')]).toEqual([2, 3]);
});

test("the library's example runs", async () => {
  const { dir, text } = sampleWiki();
  const code = codeIn('docs/library.md', 'js')[0].replace('./content', dir);
  const node = run(`"${process.execPath}" --input-type=module`);
  node.child.stdin.end(code);
  expect((await node).stdout).toContain('Lab#Data/id=bbb');
  expect(text('Lab')).toContain('; Owner: bring-up\n');
});

test("the API manual's write is accepted", async () => {
  const { url } = await startServer(['--content', sampleWiki().dir]);
  expect((await fetch(`${url}/write`, { method: 'POST', body: codeIn('docs/api.md', 'json')[0] })).status).toBe(200);
});

test('every link between the pages of the manual leads somewhere', () => {
  const files = [
    'README.md',
    ...fs
      .readdirSync('docs')
      .filter((file) => file.endsWith('.md'))
      .map((file) => `docs/${file}`),
  ];
  const anchors = (file) =>
    [...fs.readFileSync(file, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const withoutCode = (file) => fs.readFileSync(file, 'utf8').replace(/^```.*?^```$|(?<!`)(`+)[^`\n]+\1(?!`)/gms, '');
  const broken = files.flatMap((file) =>
    [...withoutCode(file).matchAll(/\]\((?!https?:)([\w./-]*)(?:#([\w-]+))?\)/g)].flatMap(([link, name, anchor]) => {
      const target = name ? path.join(path.dirname(file), name) : file;
      return fs.existsSync(target) && (!anchor || anchors(target).includes(anchor)) ? [] : [`${file}: ${link}`];
    }),
  );
  expect(broken).toEqual([]);
});
