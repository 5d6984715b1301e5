import { columnNames } from '../../address/row-keys.js';
import type { NodePath } from '../../model/node-path.js';
import { branches, type Sides } from '../core/sides.js';
import { isDivisible, meaningOf } from '../match/likeness.js';
import { cellsOf } from '../match/row-values.js';
import { splitLines } from '../text/pieces.js';
import { type Expected, expectedOf } from './expected.js';

/**
 * Whether a merged page, parsed anew, holds just the items and values that the changes of the two
 * sides add up to. So a fault in splicing can cause a conflict, but cannot store wrong data.
 */
export function holdsBothChanges(roots: Sides<NodePath>, merged: NodePath): boolean {
  const expected = expectedOf(roots);
  if (!expected || !keepsNewWords(roots, merged)) return false;
  if (expected.isUnknown) return parsesAsWell(roots, merged);
  const digests = new Digests(expected);
  return digests.ofExpected(expected) === digests.ofItem(merged);
}

/** The check of a merge by lines: if both sides parse, the result does, in one of their formats and with no new problem. */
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
  const knownLines = new Set(splitLines(known));
  const otherLines = branches.flatMap((branch) =>
    splitLines(roots[branch].source.text).filter((line) => !knownLines.has(line)),
  );
  if (otherLines.length === 0) return true;
  const knownWords = new Set(wordsOf(known));
  return otherLines.every((line) => wordsOf(line).every((word) => knownWords.has(word)));
}

/** Makes texts that are the same for items that hold the same children and values, in any order. */
class Digests {
  /** The labels of the blocks whose content is not known. */
  readonly #unknown = new Set<string>();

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
    const children = Array.from(item.children(), (child) =>
      this.#labelled(child, child.node.name, () => this.ofItem(child)),
    );
    return ofCollection(item, children);
  }

  ofExpected({ like, children, lines }: Expected): string {
    if (lines) return ofTable(lines);
    if (!children) return this.ofItem(like);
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
