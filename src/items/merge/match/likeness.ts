import { fingerprint } from '../../../formats/core/data.js';
import type { NodePath } from '../../model/node-path.js';
import type { Versions } from '../core/sides.js';

/* What can be said of two or three states of one item without looking at their children. */

/** Whether an item is made of children or lines. A reference, whose children stand elsewhere, is not. */
export function isDivisible({ body, node }: NodePath): boolean {
  if (body.broken || body.shape === 'value') return false;
  const first = body.children.length > 0 ? body.children.at(0) : undefined;
  return !first || first.outer.end > node.outer.start;
}

function areComparable(one: NodePath, other: NodePath): boolean {
  if (!isDivisible(one) || !isDivisible(other)) return false;
  const { prose } = one.definition;
  if (prose !== undefined) return prose === other.definition.prose;
  if (one.body.columns?.list.length === 0 || other.body.columns?.list.length === 0) return false;
  return one.format === other.format && one.body.shape === other.body.shape;
}

/**
 * The sides of an item, if they can be merged child by child. A blank base of another shape is left
 * out, as if both sides had added the item.
 */
export function comparableVersions(items: Versions<NodePath>): Versions<NodePath> | undefined {
  const { base, ours, theirs } = items;
  if (!areComparable(ours, theirs)) return undefined;
  if (!base || areComparable(base, ours)) return items;
  return base.content.trim() === '' ? { ours, theirs } : undefined;
}

/** Whether an item whose sides cannot be compared is merged by lines. Any other is one value. */
export const holdsLines = ({ base, ours, theirs }: Versions<NodePath>): boolean =>
  !ours.isRowOrField && [base, ours, theirs].some((item) => item && (item.body.broken || item.body.shape !== 'value'));

/** The level of an item's heading, if it has one. A table of INI or TOML has one too. */
export function headingLevelOf(item: NodePath): number | undefined {
  const { kind, level, parts } = item.node;
  if (kind === 'section') return level ?? 1;
  if (kind !== 'field') return undefined;
  return parts || (!item.definition.hasTypedValues && item.body.shape === 'record') ? 1 : undefined;
}

/** Whether an item that both sides added is merged from its parts. Any other must be the same on both. */
export const gathersAdditions = (item: NodePath): boolean => !item.parent || headingLevelOf(item) !== undefined;

/**
 * A key that is the same for equal values. An item with an alias or another reference is compared by its text, since
 * what it refers to may change.
 */
export function meaningOf(item: NodePath): string {
  const { body, node } = item;
  const isText = body.broken || node.kind === 'block' || node.kind === 'section' || body.references?.length;
  return isText ? item.content.replace(/\s+/g, ' ').trim() : fingerprint(body.data());
}

/** A text less its spacing, and the quotes, brackets and list marks in which the spellings of a value differ. */
const withoutSpelling = (text: string): string => text.replace(/-(?=\s)|[\s"'\\,[\]{}]/g, '');

/** In prose and code, indentation says what belongs to what. */
const indentationOf = (item: NodePath): string =>
  item.isRowOrField || item.definition.hasTypedValues ? '' : (item.content.match(/^[ \t]+\S/gm) ?? []).join('\n');

/**
 * Whether two states of an item differ at most in their spacing, quotes and brackets.
 * @param texts the two with their names and comments
 */
export function isRespelled(before: NodePath, after: NodePath, [earlier, later]: readonly [string, string]): boolean {
  if (earlier === later) return true;
  return (
    before.node.name === after.node.name &&
    withoutSpelling(earlier) === withoutSpelling(later) &&
    meaningOf(before) === meaningOf(after) &&
    indentationOf(before) === indentationOf(after)
  );
}
