import { quote } from '../../errors.js';
import { type Body, eachChild } from '../core/node.js';
import { refuse } from '../core/text-value.js';
import { childrenNotIn } from '../flat/members.js';

/* Twins are two keys of one section that differ only in case. Python's configparser rejects a file that has any. */

/** Throws if an edit, such as a rename or a move, makes twins. Those that the page has already may stay. */
export function requireNoNewTwins(before: Body, after: Body): void {
  const replaced = new Set(keysNotIn(before, after));
  if (keysNotIn(after, before).every((key) => replaced.has(key))) return;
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
  for (const child of eachChild(page.children)) {
    const isSection = child.body.shape === 'record';
    for (const { name } of isSection ? eachChild(child.body.children) : [child]) {
      const key = `${isSection ? child.name : ''}\n${name.toLowerCase()}`;
      const spellings = spellingsByKey.get(key) ?? new Set();
      const [first] = spellings;
      if (first !== undefined && !spellings.has(name)) twins.push([first, name]);
      spellingsByKey.set(key, spellings.add(name));
    }
  }
  return twins;
}

/** The keys of a page, each after the name of its section, less those that are known to be in another version too. */
function keysNotIn(page: Body, other: Body): string[] {
  const othersByName = new Map(childrenNotIn(other.children, page.children).map((child) => [child.name, child]));
  return childrenNotIn(page.children, other.children).flatMap(({ name, body }) => {
    if (body.shape !== 'record') return `\n${name}`;
    return childrenNotIn(body.children, othersByName.get(name)?.body.children ?? []).map(
      (key) => `${name}\n${key.name}`,
    );
  });
}
