import { finish, finishInSlices, type Steps } from '../../../formats/core/chunks/steps.js';
import type { Data } from '../../../formats/core/data.js';
import { extentOf, type Range, type Splice } from '../../../formats/core/splice.js';
import type { Sequence } from '../../../sequence.js';
import type { TimeSlice } from '../../../time-slice.js';
import { inheritRowKeys } from '../../address/row-keys.js';
import type { NodePath } from '../../model/node-path.js';
import type { PageSnapshot } from '../../model/page-snapshot.js';
import { checkReadBack, readAsBefore } from './read-back.js';
import { checkSiblings, disturbs } from './siblings.js';

/*
 * This is where "exact or refused" is kept, for every format. A format only proposes splices. The page
 * is parsed again with them, and the result is accepted only if each target reads back as it was
 * written and every other item is as it was.
 */

/** What must be true of an item afterwards. */
export interface Expectation {
  readonly content?: string;
  readonly data?: Data;
  readonly name?: string;
  /** Its children are the same, but for those at these positions. */
  readonly removed?: readonly number[];
  /** Its children are the same, but for these, the first of which has position `index`. */
  readonly added?: { readonly index: number; readonly children: Sequence<Expectation> };
  /** It has these children and no others. */
  readonly children?: Sequence<Expectation>;
}

/** An edit that is yet to be checked. Without splices, the target already is as wanted. */
export interface Proposal {
  readonly target: NodePath;
  readonly splices: readonly Splice[];
  readonly outcome: Expectation;
}

/** A step on the ways from the page down to the targets. Together the steps form a tree. */
interface Branch {
  readonly before: NodePath;
  /** The children that are targets or hold one, by position. */
  readonly branches: Map<number, Branch>;
  /** Set for a target. */
  outcome?: Expectation;
  /** The item in the spliced page, once it has been verified. */
  after?: NodePath;
}

/**
 * Applies a proposal, and returns its target in the spliced page.
 * @throws WikiError `unrepresentable`, or `invalid` if the page would no longer parse
 */
export function applyAndVerify(proposal: Proposal): NodePath {
  if (!proposal.splices.length) return proposal.target;
  return applyAndVerifyAll([proposal])[0] as NodePath;
}

/** Applies proposals with one parse. Their targets are in one snapshot, and none holds another. */
export function applyAndVerifyAll(proposals: readonly Proposal[]): NodePath[] {
  const splices = proposals.flatMap((proposal) => proposal.splices);
  const snapshot = proposals[0]?.target.snapshot.spliced(splices);
  return snapshot ? finish(verifyAll(proposals, snapshot, extentOf(splices))) : [];
}

/** As `applyAndVerifyAll`, but other work passes meanwhile. */
export async function applyAndVerifyInSlices(
  proposals: readonly Proposal[],
  timeSlice: TimeSlice,
): Promise<NodePath[]> {
  const splices = proposals.flatMap((proposal) => proposal.splices);
  const snapshot = proposals[0]?.target.snapshot.spliced(splices);
  if (!snapshot) return [];
  await snapshot.parseInSlices();
  return finishInSlices(verifyAll(proposals, snapshot, extentOf(splices)), timeSlice);
}

/**
 * @param snapshot the page with the splices of the proposals
 * @param touched the range of the old text in which those lie
 */
function* verifyAll(proposals: readonly Proposal[], snapshot: PageSnapshot, touched: Range): Steps<NodePath[]> {
  const [page] = (proposals[0] as Proposal).target.chain() as [NodePath];
  const trunk: Branch = { before: page, branches: new Map() };
  const tips: Branch[] = [];
  for (const { target, outcome } of proposals) {
    let branch = trunk;
    for (const step of target.chain().slice(1)) {
      const next = branch.branches.get(step.index) ?? { before: step, branches: new Map() };
      branch.branches.set(step.index, next);
      branch = next;
    }
    branch.outcome = outcome;
    tips.push(branch);
  }
  if (trunk.outcome?.content === undefined) {
    page.definition.checkSameDialect?.(page.body, snapshot.root.readAs(page.format, false).body);
  }
  yield* verify(trunk, snapshot.root, touched);
  if (trunk.outcome?.content === undefined) {
    const { checkPageEdit } = page.definition;
    checkPageEdit?.(snapshot.page, snapshot.source.text, page.body, snapshot.root.readAs(page.format, false).body);
  }
  return tips.map(({ after }) => after as NodePath);
}

/** @param successor the item that has the branch's position in the spliced page */
function* verify(branch: Branch, successor: NodePath, touched: Range): Steps {
  yield;
  const { before, branches, outcome } = branch;
  const keepsName = successor.node.name === before.node.name || outcome?.name !== undefined;
  if (successor.node.kind !== before.node.kind || !keepsName) throw disturbs(before);
  branch.after = before.view?.asked ? successor.readAs(before.format) : successor;
  const after = readAsBefore(before, branch.after, outcome);

  if (!outcome) {
    const kept = checkSiblings(before, after, { edited: branches }, touched);
    for (const next of branches.values()) yield* verify(next, after.successorOf(next.before) as NodePath, touched);
    yield* inheritRowKeys(before.body, after.body, kept);
    return;
  }

  checkReadBack(before, after, outcome);
  const { removed, added } = outcome;
  if (removed || added) {
    const kept = checkSiblings(before, after, { removed, added }, touched);
    yield* inheritRowKeys(before.body, after.body, kept);
  }
  if (outcome.children && outcome.children.length !== after.body.children.length) throw disturbs(before);
  let index = added?.index ?? 0;
  for (const expectation of added?.children ?? outcome.children ?? []) {
    checkReadBack(undefined, after.child(index) as NodePath, expectation);
    index += 1;
    yield;
  }
}
