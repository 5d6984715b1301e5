/*
 * Runs after tsc. The source enters items/ and tables/ through their index.ts, but Node loads all
 * that an index names, so a command that needs one small function would load the whole layer. This
 * step points each such import in dist/ at the module that defines the name.
 */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';

const indexes = ['dist/items/index.js', 'dist/tables/index.js'].map((file) => path.resolve(file));

/** An import or a re-export of names, which tsc always prints on one line. */
const statementPattern = /^(import|export) \{(.*)\} from '(\..*)';$/gm;

/** The entries between the braces, each as `name` or as `name as alias`. */
const entriesOf = (list) => list.match(/[\w$]+(?: as [\w$]+)?/g) ?? [];

/** For each name that an index re-exports unchanged, the module that it comes from. */
function modulesByName(index) {
  const modules = new Map();
  for (const [, keyword, list, specifier] of readFileSync(index, 'utf8').matchAll(statementPattern)) {
    if (keyword !== 'export') continue;
    for (const entry of entriesOf(list)) modules.set(entry, specifier);
  }
  return modules;
}

const modulesByIndex = new Map(indexes.map((index) => [index, modulesByName(index)]));

for (const name of readdirSync('dist', { recursive: true })) {
  if (!name.endsWith('.js')) continue;
  const file = path.resolve('dist', name);
  const before = readFileSync(file, 'utf8');
  const after = before.replace(statementPattern, (statement, keyword, list, specifier) => {
    const modules = modulesByIndex.get(path.resolve(path.dirname(file), specifier));
    if (!modules) return statement;
    const statements = entriesOf(list).map((entry) => {
      const module = modules.get(entry.split(' ')[0]) ?? './index.js';
      return `${keyword} { ${entry} } from '${specifier.replace(/index\.js$/, module.slice('./'.length))}';`;
    });
    return statements.join('\n');
  });
  if (after !== before) writeFileSync(file, after);
}
