import fs from 'node:fs';
import { expect, test } from 'vitest';
import { formats } from '../../src/formats/registry.js';

test('the table of formats in the manual names every format', () => {
  const [table] = /^\| Format .*\n(?:\|.*\n)+/m.exec(fs.readFileSync('docs/formats.md', 'utf8'));
  expect(formats.filter((format) => !table.includes(`\`${format}\``))).toEqual([]);
});
