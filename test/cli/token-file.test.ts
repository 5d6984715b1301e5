import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { readTokenFile } from '../../src/cli/commands/serve/token-file.js';
import { startServer } from '../support/server.js';
import { makeFolder } from '../support/wiki.js';

function layout() {
  const files = ['wiki/sub/tokens', 'wiki/.private/tokens', 'wiki-etc/tokens', 'open/tokens', 'etc/twice'];
  const { dir } = makeFolder(Object.fromEntries(files.map((file) => [file, 'admin:ops:hush\n'])));
  const at = (file) => path.join(dir, file);
  fs.symlinkSync(at('wiki'), at('current'));
  fs.symlinkSync(at('wiki/sub/tokens'), at('etc/inward'));
  fs.symlinkSync(at('wiki-etc/tokens'), at('wiki/outward'));
  fs.symlinkSync(at('wiki-etc'), at('wiki/folder'));
  fs.linkSync(at('etc/twice'), at('wiki/sub/Twice'));
  return { at, flags: { content: at('current'), allowPath: [at('open')] } };
}

test.each([
  ['wiki/sub/tokens', /inside the wiki/],
  ['current/sub/tokens', /inside the wiki/],
  ['etc/inward', /inside the wiki .*, as .*sub.tokens/],
  ['wiki/outward', /inside the wiki/],
  ['current/folder/tokens', /inside the wiki/],
  ['etc/twice', /inside the wiki .*, as .*Twice/],
  ['open/tokens', /inside --allow-path/],
])('%s is refused', async (file, reason) => {
  const { at, flags } = layout();
  await expect(readTokenFile(at(file), flags)).rejects.toThrow(reason);
});

test.each([
  ['wiki-etc/tokens', {}],
  ['wiki/.private/tokens', {}],
  ['wiki/sub/tokens', { store: 'postgres://localhost/wiki' }],
])('%s is out of reach with %j', async (file, more) => {
  const { at, flags } = layout();
  expect(await readTokenFile(at(file), { ...flags, ...more })).toEqual([
    { role: 'admin', name: 'ops', secret: 'hush' },
  ]);
});

test('the server does not start with its tokens in the wiki', async () => {
  const { at } = layout();
  const starting = startServer(['--content', at('wiki'), '--token-file', at('wiki/sub/tokens')]);
  await expect(starting).rejects.toThrow(/code 2.*Move it outside/s);
});
