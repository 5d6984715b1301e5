import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { readArchive } from '../../src/fuego/read-archive.js';
import { defaultLimits } from '../../src/limits.js';
import { tarOf } from './lab.js';

async function read(archive, limits = {}, isWanted = () => true) {
  const files = await readArchive(archive, isWanted, { ...defaultLimits, ...limits });
  return Object.fromEntries([...files].map(([path, bytes]) => [path, String(bytes)]));
}

test('paths lose their dots, long names are whole, and the last of a repeated member counts', async () => {
  const long = `run/${'é'.repeat(120)}`;
  const large = 'line\n'.repeat(60_000);
  const tar = await tarOf([
    [{ name: './', type: 'directory' }],
    ['./run//a', 'first'],
    [long, large],
    ['run/./a', 'second'],
    ['run/empty', ''],
  ]);
  const files = { 'run/a': 'second', [long]: large, 'run/empty': '' };
  expect([await read(tar), await read(gzipSync(tar))]).toEqual([files, files]);
  expect(await read(tar, {}, (path) => path === 'run/a')).toEqual({ 'run/a': 'second' });
});

test.each([
  [{ name: 'a', type: 'symlink', linkname: 'b' }, /"a" is a link/],
  [{ name: 'a', type: 'link', linkname: 'b' }, /"a" is a link/],
  [{ name: 'a', type: 'character-device' }, /"a" is a device/],
  [{ name: 'a', type: 'fifo' }, /"a" is a device, a pipe/],
  [{ name: 'a', pax: { 'GNU.sparse.major': '1' } }, /sparse/],
  [{ name: '/a' }, /leaves its folder/],
  [{ name: 'run/../../a' }, /leaves its folder/],
  [{ name: 'a', pax: { path: '../a' } }, /leaves its folder/],
])('the member %j is refused, even if it is not wanted', async (header, cause) => {
  await expect(read(await tarOf([['b', 'x'], [header]]), {}, () => false)).rejects.toThrow(cause);
});

test('an archive that is cut anywhere before its end marker is refused', async () => {
  const tar = await tarOf([
    ['a', '\0'.repeat(1024)],
    ['é'.repeat(80), 'x'.repeat(700)],
  ]);
  const gzip = gzipSync(tar);
  const cuts = [Buffer.from('no archive\n'.repeat(100))];
  for (let end = 0; end <= tar.length - 1024; end += 128)
    cuts.push(tar.subarray(0, end), gzipSync(tar.subarray(0, end)));
  for (let end = 1; end < gzip.length; end += 7) cuts.push(gzip.subarray(0, end));
  cuts.push(gzip.subarray(0, -1), Buffer.concat([gzip.subarray(0, -8), Buffer.alloc(8)]));
  for (const cut of cuts) {
    for (const isWanted of [() => true, () => false]) {
      await expect(read(cut, {}, isWanted)).rejects.toThrow(/no whole tar archive/);
    }
  }
});

test('a limit is passed as soon as a header says so, and padding counts too', async () => {
  const tar = await tarOf([
    ['a', Buffer.alloc(300_000)],
    ['b', 'x'],
  ]);
  const header = tar.subarray(0, 512);
  await expect(read(header, { bodyBytes: 1000 })).rejects.toThrow('may unpack to 4000 bytes');
  await expect(read(header, { pageBytes: 1000 })).rejects.toThrow('"a" may have 1000 bytes');
  await expect(read(tar, { edits: 1 })).rejects.toThrow('may have 1 members');
  const padded = gzipSync(Buffer.concat([tar, Buffer.alloc(200_000)]));
  await expect(read(padded, { bodyBytes: 100_000 })).rejects.toMatchObject({
    code: 'too_large',
    facts: { limit: 400_000 },
  });
  expect(await read(tar, { pageBytes: 1000 }, (path) => path === 'b')).toEqual({ b: 'x' });
});
