import { quote } from '../../errors.js';
import { type Body, eachChild, type Node } from '../core/node.js';
import { refuse } from '../core/text-value.js';
import { childrenNotIn } from '../flat/members.js';

/* Twins are two keys of one section that differ only in case. Python's configparser rejects a file that has any. */

/** Throws if an edit, such as a rename or a move, makes twins. Those that the page has already may stay. */
export function requireNoNewTwins(before: Body, after: Body): void {
  const replaced = new Set(keysIn(childrenNotIn(before.children, after.children)).map((key) => key.join('\n')));
  if (keysIn(childrenNotIn(after.children, before.children)).every((key) => replaced.has(key.join('\n')))) return;
  const twins = twinsIn(after);
  if (twins.length === 0) return;
  const known = twinsIn(before);
  if (twins.length <= known.length) return;
  const knownPairs = new Set(known.map(String));
  const [name, twin] = twins.find((pair) => !knownPairs.has(String(pair))) ?? (twins[0] as [string, string]);
  throw refuse(`Most readers of INI ignore case, and would take ${quote(name)} and ${quote(twin)} for one key.`);
}

function twinsIn(page: Body): [string, string][] {
  const twins: [string, string][] = [];
  const spellingsByKey = new Map<string, Set<string>>();
  for (const [section, name] of keysIn([...eachChild(page.children)])) {
    const key = `${section}\n${name.toLowerCase()}`;
    const spellings = spellingsByKey.get(key) ?? new Set();
    const [first] = spellings;
    if (first !== undefined && !spellings.has(name)) twins.push([first, name]);
    spellingsByKey.set(key, spellings.add(name));
  }
  return twins;
}

/** The name of each key, after that of its section. */
const keysIn = (children: readonly Node[]): [section: string, name: string][] =>
  children.flatMap(({ name, body }): [string, string][] =>
    body.shape === 'record' ? Array.from(eachChild(body.children), (key) => [name, key.name]) : [['', name]],
  );
