import fs from 'node:fs';
import path from 'node:path';
import { astToString, openapiTS } from 'openapi-generator-for-tests';
import { expect, test } from 'vitest';
import { makeApp } from '../support/app.js';
import { run } from '../support/command.js';
import { makeFolder } from '../support/wiki.js';
import { useGeneratedClient } from './programs/generated-client.js';

/** The manual's programs, each named for its page and its first line, as in `client-7.js`. */
function examples() {
  const pages = ['README.md', ...fs.readdirSync('docs').map((name) => `docs/${name}`)].filter((name) =>
    name.endsWith('.md'),
  );
  return pages.flatMap((page) => {
    const text = fs.readFileSync(page, 'utf8');
    return [...text.matchAll(/^ *```(m?[jt]s|javascript|typescript)\n(.*?)^ *```/gms)].map((found) => {
      const line = text.slice(0, found.index).split('\n').length + 1;
      const extension = /^m?t/.test(found[1]) ? 'ts' : 'js';
      return [`${path.basename(page, '.md')}-${line}.${extension}`, found[2]];
    });
  });
}

test("the manual's examples and the programs beside this test compile with tsc --strict", async () => {
  const description = (await (await makeApp()).send('GET', '/openapi.json')).json();
  const fromManual = Object.fromEntries(examples());
  expect(Object.keys(fromManual).join()).toMatch(/client-\d+\.js.*client-\d+\.ts.*library-\d+\.js/);
  const compilerOptions = { strict: true, checkJs: true, noEmit: true, module: 'nodenext', types: ['node'] };
  const { dir } = makeFolder({
    ...fromManual,
    'tbitems-api.d.ts': astToString(await openapiTS(description)),
    'package.json': '{"type": "module"}',
    'tsconfig.json': JSON.stringify({ compilerOptions }),
  });
  fs.cpSync('test/types/programs', dir, { recursive: true });
  // The programs find the package as its users do: by its name, through its exports, in the built types.
  const packages = { tbitems: '.', '@types': 'node_modules/@types', 'openapi-fetch': 'node_modules/openapi-fetch' };
  fs.mkdirSync(path.join(dir, 'node_modules'));
  for (const [name, folder] of Object.entries(packages)) {
    fs.symlinkSync(path.resolve(folder), path.join(dir, 'node_modules', name), 'junction');
  }
  const tsc = path.resolve('node_modules/typescript/bin/tsc');
  expect(await run(process.execPath, [tsc], { cwd: dir })).toEqual({ code: 0, stdout: '', stderr: '' });
});

test('the generated client reads, writes and meets conditions', async () => {
  const { listen, text } = await makeApp({ Lab: '||id||state||\n||a||idle||\n||b||idle||\n' });
  expect(await useGeneratedClient(await listen())).toEqual({
    contents: ['idle', 'busy', 'busy'],
    statuses: [304, 412, 412],
    columns: ['state', 'id'],
    counts: [1, 1],
  });
  expect(text('Lab')).toBe('||id||state||\n||a||off||\n||c||new||\n||d||new||\n');
});
