import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { isBinary } from '../../../src/formats/binary/is-binary.js';
import { png } from '../../support/files.js';

const bytesOf = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part, 'latin1')));
const noise = (length, seed = '') => createHash('shake256', { outputLength: length }).update(seed).digest();
const log = '[    0.100000] Booting Linux on CPU 0\n'.repeat(20);

test.each(
  Object.entries({
    'a picture': png,
    'an archive': gzipSync('x'),
    'a PDF that is all ASCII': bytesOf('%PDF-1.4\n1 0 obj\n'),
    'a tar file of text': bytesOf('a.txt'.padEnd(257, '\0'), 'ustar\0'.padEnd(255, '\0'), log),
    zeros: Buffer.alloc(100_000),
    'zeros with a mark': bytesOf(Buffer.alloc(510), '\x55\xaa'),
    'a few control codes': Buffer.of(0, 1, 2, 3),
    'small numbers': Buffer.from(Uint32Array.from({ length: 500 }, (_, index) => index % 100).buffer),
    'noise that starts like UTF-16': bytesOf('\xff\xfe', noise(4000)),
  }),
)('%s is binary, whatever its name', (_name, bytes) => {
  expect(isBinary(bytes, 'Page')).toBe(true);
});

test('random bytes are binary', () => {
  const seeds = Array.from({ length: 500 }, (_, seed) => String(seed));
  expect(seeds.filter((seed) => !isBinary(noise(512, seed), 'Page'))).toEqual([]);
});

const samples = { cp1251: 'Плата не загружается\n', shift_jis: 'ボードが起動しない 1\n', gbk: '开发板无法启动。\n' };

test.each([
  ...Object.entries({
    nothing: Buffer.alloc(0),
    'a sentence about a signature': bytesOf('GIF89a is a format. %PDF-1.4 is another.\n'),
    'a log with colours and bells': bytesOf('\x1b[32mOK\x1b[0m\x07\b\r\n'.repeat(50)),
    'a log with a few NULs': bytesOf('\0U-Boot\0\n\0ok\n', log),
    'a short log with line noise': bytesOf('\xff\0\xfe\0U-Boot 2024.01 (Jan 1)\n'),
    'a log from a wrong baud rate': bytesOf(noise(100), log),
    'a log after a power cut': bytesOf('up\n', Buffer.alloc(20_000), log),
    'a log that starts with a hole': bytesOf(Buffer.alloc(20_000), log),
    'fields between control codes': bytesOf('alpha\x01beta\x01gamma\n'.repeat(50)),
  }),
  ...Object.entries(samples).flatMap(([codePage, text]) => [
    [codePage, iconv.encode(text.repeat(30), codePage)],
    ...['utf16le', 'utf16be'].flatMap((charset) =>
      [true, false].map((addBOM) => [
        `${text.trim()} in ${charset}, mark ${addBOM}`,
        iconv.encode(text, charset, { addBOM }),
      ]),
    ),
  ]),
  ['English in UTF-16 without a mark', Buffer.from(log, 'utf16le')],
])('%s is text', (_name, bytes) => {
  expect(isBinary(bytes, 'Page')).toBe(false);
});

test('a name tips the balance, but does not make text binary', () => {
  const key = bytesOf('\x9f\xe3k\x88');
  expect([isBinary(key, 'key.bin'), isBinary(key, 'key')]).toEqual([true, false]);
  expect(isBinary(bytesOf('= About this picture =\n'), 'rack.png')).toBe(false);
});
