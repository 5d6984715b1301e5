import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';

/** The files of src/tables/ that loading one of them loads, itself among them. */
function loadedWith(file, loaded = new Set()) {
  loaded.add(file);
  const text = fs.readFileSync(path.join('src/tables', file), 'utf8');
  for (const [, name] of text.matchAll(/^(?:import|export) \{[^}]*\} from '(\.[^']+)\.js'/gm)) {
    const target = path.posix.join(path.posix.dirname(file), `${name}.ts`);
    if (!target.startsWith('..') && !loaded.has(target)) loadedWith(target, loaded);
  }
  return loaded;
}

test('the index, which every command loads, brings no part of the engine', () => {
  expect([...loadedWith('index.ts')].sort()).toEqual([
    'config/setting-names.ts',
    'config/template-slots.ts',
    'csv/write-csv.ts',
    'index.ts',
    'pattern/name-syntax.ts',
    'query/print-settings.ts',
    'table-types.ts',
    'tables.ts',
    'values/cell-values.ts',
    'values/outer-values.ts',
  ]);
});
