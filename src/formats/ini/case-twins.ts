import { quote } from '../../errors.js';
import { childrenNotIn } from '../core/changed-children.js';
import { type Body, eachChild, type Node } from '../core/node.js';
import { refuse } from '../core/text-value.js';
import { fieldFinder } from '../flat/members.js';

/* Twins are two keys of one section that differ only in case. Python's configparser rejects a file that has any. */

/** Throws if an edit, such as a rename or a move, makes twins. Those that the page has already may stay. */
export function requireNoNewTwins(before: Body, after: Body): void {
  const replaced = new Set(keysNotIn(before, after));
  const written = keysNotIn(after, before);
  if (written.every((key) => replaced.has(key))) return;
  const sectionNames = new Set([...replaced, ...written].map((key) => key.slice(0, key.indexOf('\n'))));
  const twins = twinsIn(after, sectionNames);
  if (twins.length === 0) return;
  const known = twinsIn(before, sectionNames);
  if (twins.length <= known.length) return;
  const knownPairs = new Set(known.map(String));
  const [name, twin] = twins.find((pair) => !knownPairs.has(String(pair))) ?? (twins[0] as [string, string]);
  throw refuse(`Most readers of INI ignore case, and would take ${quote(name)} and ${quote(twin)} for one key.`);
}

const isSection = ({ body }: Node): boolean => body.shape === 'record';

/** @param sectionNames the sections to look in. The empty name stands for the keys above the first section. */
function twinsIn(page: Body, sectionNames: ReadonlySet<string>): [string, string][] {
  const childrenNamed = fieldFinder(page.children);
  const twins: [string, string][] = [];
  for (const sectionName of sectionNames) {
    const sections = childrenNamed(sectionName).filter((child) => child.name === sectionName && isSection(child));
    const keys = sectionName === '' ? topKeys(page) : sections.flatMap(({ body }) => [...eachChild(body.children)]);
    const spellingsByKey = new Map<string, Set<string>>();
    for (const { name } of keys) {
      const spellings = spellingsByKey.get(name.toLowerCase()) ?? new Set();
      const [first] = spellings;
      if (first !== undefined && !spellings.has(name)) twins.push([first, name]);
      spellingsByKey.set(name.toLowerCase(), spellings.add(name));
    }
  }
  return twins;
}

function* topKeys(page: Body): Generator<Node> {
  for (const child of eachChild(page.children)) {
    if (isSection(child)) return;
    yield child;
  }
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
