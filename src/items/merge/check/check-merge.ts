import { columnNames } from '../../address/row-keys.js';
import type { NodePath } from '../../model/node-path.js';
import { none } from '../core/align.js';
import { branches, mapSides, type Sides } from '../core/sides.js';
import { isDivisible, meaningOf } from '../match/likeness.js';
import { cellsOf } from '../match/row-values.js';
import { type Expected, expectedOf } from './expected.js';

/**
 * Whether a merged page, parsed anew, holds just the items and values that the changes of the two
 * sides add up to. So a fault in splicing can cause a conflict, but cannot store wrong data.
 */
export function holdsBothChanges(roots: Sides<NodePath>, merged: NodePath): boolean {
  const expected = expectedOf(roots);
  if (!expected || !keepsNewWords(roots, merged) || revivesProse(roots, merged)) return false;
  if (expected.isUnknown) return parsesAsWell(roots, merged);
  return holds(merged, expected, new Digests(expected));
}

/**
 * The check of a merge by lines: if both sides parse, the result does, in one of their formats and with no new problem.
 */
export function parsesAsWell({ ours, theirs }: Sides<NodePath>, merged: NodePath): boolean {
  if (ours.body.broken || theirs.body.broken) return true;
  const hasKnownFormat =
    merged.format === ours.format || merged.format === theirs.format || merged.definition.prose !== undefined;
  const mostProblems = ours.body.problems.length + theirs.body.problems.length;
  return !merged.body.broken && hasKnownFormat && merged.body.problems.length <= mostProblems;
}

/** Prose and comments are no items, but a word that a side brought to the page must still be there. */
function keepsNewWords(roots: Sides<NodePath>, merged: NodePath): boolean {
  const wordsOf = (text: string): string[] => text.match(/[\p{L}\p{N}]+/gu) ?? [];
  const known = merged.source.text.concat('\n', roots.base.source.text);
  const knownLines = new Set(known.split('\n'));
  const otherLines = branches.flatMap((branch) =>
    roots[branch].source.text.split('\n').filter((line) => !knownLines.has(line)),
  );
  if (otherLines.length === 0) return true;
  const knownWords = new Set(wordsOf(known));
  return otherLines.every((line) => wordsOf(line).every((word) => knownWords.has(word)));
}

/** Whether a line of prose that one side moved is back though the other removed it, or is now in two places. */
function revivesProse(roots: Sides<NodePath>, merged: NodePath): boolean {
  if (merged.definition.prose === undefined) return false;
  const countLines = ({ source }: NodePath): Map<string, number> => {
    const counts = new Map<string, number>();
    for (const line of source.text.split(/\r?\n/)) counts.set(line, (counts.get(line) ?? 0) + 1);
    return counts;
  };
  const { base, ours, theirs } = mapSides(roots, countLines);
  return [...countLines(merged)].some(([line, count]) => {
    const counts = [ours.get(line) ?? 0, theirs.get(line) ?? 0];
    const isUnique = base.get(line) === 1 && Math.max(...counts) === 1;
    return isUnique && count > Math.min(...counts) && /[\p{L}\p{N}]/u.test(line);
  });
}

/** Whether an item has the expected values and children, with those in order whose order is certain. */
function holds(item: NodePath, expected: Expected, digests: Digests): boolean {
  const { like, children, lines, ordered = [], isUnknown } = expected;
  if (isUnknown) return true;
  if (lines) {
    if (!item.body.columns) return false;
    const rows = [columnNames(item), ...cellsOf(item)];
    const others = outOfOrder(
      rows,
      lines,
      ordered,
      (row, line) => row.length === line.length && row.every((cell, at) => cell === line[at]),
    );
    return others !== undefined && ofTable([[], ...others.found]) === ofTable([[], ...others.expected]);
  }
  if (!children) {
    const isSameText = item.source.slice(item.node.outer) === like.source.slice(like.node.outer);
    return isSameText || digests.ofExpected(expected) === digests.ofItem(item);
  }
  if (item.body.columns || !isDivisible(item) || item.body.children.length !== children.length) return false;
  const others = outOfOrder(
    item.children(),
    children,
    ordered,
    (child, it) => labelOf(child, child.node.name) === labelOf(it.like, it.name) && holds(child, it, digests),
  );
  return (
    others !== undefined &&
    digests.ofChildren(item, others.found) === digests.ofExpected({ ...expected, children: others.expected })
  );
}

/**
 * Finds, one after the other, those expected parts whose order is certain.
 * @returns the other parts of both lists, or undefined if one was not found
 */
function outOfOrder<Found, Part>(
  found: Iterable<Found>,
  expected: readonly Part[],
  ordered: readonly number[],
  matches: (found: Found, part: Part) => boolean,
): { found: Found[]; expected: Part[] } | undefined {
  const others: Found[] = [];
  let next = 0;
  for (const it of found) {
    const part = expected[ordered[next] ?? none];
    if (part !== undefined && matches(it, part)) next += 1;
    else others.push(it);
  }
  if (next < ordered.length) return undefined;
  const done = new Set(ordered);
  return { found: others, expected: expected.filter((_, position) => !done.has(position)) };
}

/** Makes texts that are the same for items that hold the same children and values, in any order. */
class Digests {
  /** The labels of the blocks whose content is not known. */
  readonly #unknown = new Set<string>();
  /** One expected item may be compared with many that were added before it. */
  readonly #known = new WeakMap<NodePath, string>();

  constructor(expected: Expected) {
    const visit = ({ like, name, children, isUnknown }: Expected): void => {
      if (isUnknown) this.#unknown.add(labelOf(like, name));
      children?.forEach(visit);
    };
    visit(expected);
  }

  ofItem(item: NodePath): string {
    if (item.body.columns) return ofTable([columnNames(item), ...cellsOf(item)]);
    if (!isDivisible(item)) return JSON.stringify(meaningOf(item));
    return this.ofChildren(item, item.children());
  }

  /** The digest that an item would have with just these of its children. */
  ofChildren(item: NodePath, children: Iterable<NodePath>): string {
    const digestOf = (child: NodePath): string => this.#labelled(child, child.node.name, () => this.ofItem(child));
    return ofCollection(item, Array.from(children, digestOf));
  }

  ofExpected({ like, children, lines }: Expected): string {
    if (lines) return ofTable(lines);
    if (!children) {
      const digest = this.#known.get(like) ?? this.ofItem(like);
      this.#known.set(like, digest);
      return digest;
    }
    return ofCollection(
      like,
      children.map((child) => this.#labelled(child.like, child.name, () => this.ofExpected(child))),
    );
  }

  #labelled(item: NodePath, name: string, digest: () => string): string {
    const label = labelOf(item, name);
    return this.#unknown.has(label) ? label : label + digest();
  }
}

const labelOf = ({ node }: NodePath, name: string): string =>
  `${node.fence ? 'fenced' : node.kind}${JSON.stringify(name)}`;

const ofCollection = ({ definition, body }: NodePath, children: string[]): string =>
  `${definition.hasTypedValues ? body.shape : ''}(${children.sort().join()})`;

const ofTable = ([names, ...rows]: readonly (readonly string[])[]): string =>
  `${JSON.stringify(names)}(${rows
    .map((row) => JSON.stringify(row))
    .sort()
    .join()})`;
