import { holds } from '../../../formats/core/data.js';
import { type Range, replace, type Splice } from '../../../formats/core/splice.js';
import { refuse } from '../../../formats/core/text-value.js';
import { resourceOf } from '../../address/canonical-address.js';
import type { NodePath } from '../../model/node-path.js';
import { applyAndVerifyAll, type Proposal } from '../verify/apply-and-verify.js';

/*
 * Two values with the same data can differ for other programs: to a shell `"$HOME"` is not `'$HOME'`, and to a
 * spreadsheet `=1+1` is not `'=1+1`. So a value that is moved, copied or reverted takes its source text along.
 */

/** An item that was written from the data of another. */
export interface Copy {
  readonly original: NodePath;
  readonly copy: NodePath;
}

/**
 * Gives the fields of each copy the spelling of their originals, where the spelling has a meaning.
 * @returns `item`, which is on the page of the copies, as it is afterwards
 * @throws WikiError `unrepresentable` if an expansion would become plain text
 */
export function keepSpellings(item: NodePath, copies: readonly Copy[]): NodePath {
  const [respelled] = applyAndVerifyAll(copies.flatMap(respellings));
  return respelled ? (item.in(respelled.snapshot) as NodePath) : item;
}

function respellings({ original, copy }: Copy): Proposal[] {
  const { node, body } = original;
  if (body.shape === 'record' && original.isRowOrField && !original.definition.hasTypedValues) {
    const copies = childrenByName(copy);
    return [...childrenByName(original)].flatMap(([name, field]) => {
      const namesake = copies.get(name);
      return namesake ? respellings({ original: field, copy: namesake }) : [];
    });
  }
  if (!node.writtenValue || !(node.hasSpecialSpelling || copy.node.hasSpecialSpelling)) return [];
  if (!holds(copy.body.data(), body.data())) return [];
  const splice = writtenValueOf(original, copy);
  if (splice) return [{ target: copy, splices: [splice], outcome: { data: body.data() } }];
  if (!node.hasExpansion) return [];
  const cause = `${resourceOf(original)} has an expansion or a formula, which would become plain text there.`;
  throw refuse(`${cause} If it may, write its data there as a new value.`);
}

/** Of children with one name, the last counts. */
export const childrenByName = (item: NodePath): Map<string, NodePath> =>
  new Map([...item.children()].map((child) => [child.node.name, child]));

/** The splice that writes the value of `target` as that of `original` is written, if their format has one. */
export function writtenValueOf(original: NodePath, target: NodePath): Splice | undefined {
  const from = original.node.writtenValue;
  const to = target.node.writtenValue;
  if (!from || !to || original.node.body.format !== target.node.body.format) return undefined;
  return replace(to, textFor(original, from, target));
}

/** Line ends inside a value stay as they are, unless the target's page has others than the original's. */
function textFor(original: NodePath, range: Range, { source, node }: NodePath): string {
  const text = original.source.slice(range);
  const hasSameLineEnds = original.source.eolAt(0) === source.eolAt(0);
  return hasSameLineEnds ? text : source.fitLineEnds(text, node.outer.start);
}
