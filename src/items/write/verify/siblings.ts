import { bisect } from '../../../bisect.js';
import { holds } from '../../../formats/core/data.js';
import { withoutFinalNewline } from '../../../formats/core/line-edits.js';
import type { Children, Node } from '../../../formats/core/node.js';
import type { Range } from '../../../formats/core/splice.js';
import { refuse } from '../../../formats/core/text-value.js';
import { resourceOf } from '../../address/canonical-address.js';
import type { NodePath } from '../../model/node-path.js';

/** The children of one parent that are meant to differ, by their positions before the edit. */
interface Exceptions {
  readonly edited?: { has(index: number): boolean };
  readonly removed?: readonly number[];
  readonly added?: { readonly index: number; readonly count: number };
}

export const plainSpliceHint = 'To change the structure on purpose, write with part=outer.';

/** Throws unless all other children are there, in order and as they were, and no more have appeared. */
export function checkSiblings(
  was: NodePath,
  now: NodePath,
  { edited, removed, added }: Exceptions,
  touched: Range,
): void {
  const [before, after] = [was.body.children, now.body.children];
  const gone = new Set(removed);
  const isCountRight = after.length === before.length - gone.size + (added?.count ?? 0);
  const [from, to] = before.lineByLine && isCountRight ? linesNear(before, touched) : [0, before.length];
  let goneSoFar = 0;
  for (let at = from; at < to; at += 1) {
    if (gone.has(at)) goneSoFar += 1;
    if (gone.has(at) || edited?.has(at)) continue;
    const current = after.at(at - goneSoFar + (added && at >= added.index ? added.count : 0));
    if (!current || !isSame(was, before.at(at) as Node, now, current)) throw disturbs(was.child(at) as NodePath);
  }
  if (!isCountRight)
    throw refuse(`The text would not stay inside its item: it would add or remove others. ${plainSpliceHint}`);
  const [columns, columnsNow] = [was, now].map(({ body }) => JSON.stringify(body.columns?.list));
  if (before.length > 0 && columns !== columnsNow) throw disturbs(was);
}

function isSame(was: NodePath, old: Node, now: NodePath, current: Node): boolean {
  if (old.kind !== current.kind || old.name !== current.name) return false;
  const [oldText, text] = [was.source.slice(old.content), now.source.slice(current.content)];
  if (oldText !== text && withoutFinalNewline(oldText) !== withoutFinalNewline(text)) return false;
  // An alias is meant to follow its anchor, so it may when the anchored value is edited. It may not come to mean
  // another value because an anchor of its name appeared, went or moved.
  const keepsReferences = String(old.body.references) === String(current.body.references);
  return keepsReferences || holds(current.body.data(), old.body.data());
}

/** The lines that a range touches or borders. The others have the bytes they had, and nothing else bears on them. */
function linesNear(lines: Children, { start, end }: Range): [from: number, to: number] {
  const outerAt = (at: number): Range => (lines.at(at) as Node).outer;
  return [
    bisect(lines.length, (at) => outerAt(at).end < start),
    bisect(lines.length, (at) => outerAt(at).start <= end),
  ];
}

export function disturbs(other: NodePath): Error {
  const cause = other.body.references?.length ? ', which refers to it by an alias' : '';
  return refuse(`This edit would also change or displace ${resourceOf(other)}${cause}. ${plainSpliceHint}`);
}
