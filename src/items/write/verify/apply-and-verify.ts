import type { Data } from '../../../formats/core/data.js';
import type { Range, Splice } from '../../../formats/core/splice.js';
import type { NodePath } from '../../model/node-path.js';
import { checkReadBack, readLike } from './read-back.js';
import { checkSiblings, disturbs } from './siblings.js';

/*
 * "Exact or refused", for every format. Codecs only propose splices. Here the page is parsed again with them, and the
 * result is accepted only if each target reads back as it was written and every other item is as it was.
 */

/** What must be true of an item afterwards. */
export interface Expectation {
  readonly content?: string;
  readonly data?: Data;
  readonly name?: string;
  /** Its children are the same, but for those at these positions. */
  readonly removed?: readonly number[];
  /** Its children are the same, but for these, the first of which has position `index`. */
  readonly added?: { readonly index: number; readonly children: readonly Expectation[] };
}

/** An edit that is yet to be checked. Without splices, the target already is as wanted. */
export interface Proposal {
  readonly target: NodePath;
  readonly splices: readonly Splice[];
  readonly outcome: Expectation;
}

/** The ways from the page to the targets. */
interface Branch {
  readonly was: NodePath;
  readonly branches: Map<number, Branch>;
  outcome?: Expectation;
  now?: NodePath;
}

/**
 * The target in the spliced page.
 * @throws WikiError `unrepresentable`, or `invalid` if the page would no longer parse
 */
export const applyAndVerify = (proposal: Proposal): NodePath =>
  proposal.splices.length ? (applyAndVerifyAll([proposal])[0] as NodePath) : proposal.target;

/** As `carryOut`, for targets in one snapshot of which none holds another. The page is parsed once for all. */
export function applyAndVerifyAll(proposals: readonly Proposal[]): NodePath[] {
  const page = proposals[0]?.target.chain()[0];
  if (!page) return [];
  const splices = proposals.flatMap((proposal) => proposal.splices);
  const snapshot = page.snapshot.spliced(splices);

  const trunk: Branch = { was: page, branches: new Map() };
  const tips = proposals.map(({ target, outcome }) =>
    Object.assign(target.chain().slice(1).reduce(branchTo, trunk), { outcome }),
  );
  verify(trunk, snapshot.root, extentOf(splices));
  return tips.map(({ now }) => now as NodePath);
}

function branchTo(parent: Branch, was: NodePath): Branch {
  const branch = parent.branches.get(was.index) ?? { was, branches: new Map() };
  parent.branches.set(was.index, branch);
  return branch;
}

function verify(branch: Branch, found: NodePath, touched: Range): void {
  const { was, branches, outcome } = branch;
  if (found.node.kind !== was.node.kind || (found.node.name !== was.node.name && outcome?.name === undefined))
    throw disturbs(was);
  branch.now = was.view?.asked ? found.readAs(was.format) : found;
  const now = readLike(was, branch.now, outcome);
  if (!outcome) {
    checkSiblings(was, now, { edited: branches }, touched);
    for (const [index, next] of branches) verify(next, now.child(index) as NodePath, touched);
    if (was.body.columns) now.body.columns?.inherit(was.body.columns, [...branches.keys()]);
    return;
  }
  checkReadBack(was, now, outcome);
  const { removed, added } = outcome;
  if (removed || added)
    checkSiblings(was, now, { removed, added: added && { index: added.index, count: added.children.length } }, touched);
  for (const [at, child] of added?.children.entries() ?? [])
    checkReadBack(undefined, now.child((added?.index ?? 0) + at) as NodePath, child);
}

function extentOf(splices: readonly Splice[]): Range {
  const extent = { start: Infinity, end: -Infinity };
  for (const { start, end } of splices)
    [extent.start, extent.end] = [Math.min(extent.start, start), Math.max(extent.end, end)];
  return extent;
}
