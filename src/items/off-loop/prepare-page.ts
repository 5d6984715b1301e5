import type { SourceProblem } from '../../formats/core/node.js';
import type { PageSnapshot } from '../model/page-snapshot.js';
import { offLoop } from './off-loop.js';

/**
 * Makes a stored page ready to be looked into, while other work passes. A long page that its format cannot read in
 * chunks is most often broken. Only a parse of the whole can name the fault, so that is done on another thread.
 * @returns undefined if there is nothing to wait for
 */
export function preparePage(snapshot: PageSnapshot): Promise<void> | undefined {
  if (!snapshot.isSlowToParse) return snapshot.prepareInSlices();
  return parsePage(snapshot).then(() => snapshot.prepareInSlices());
}

/** As `preparePage`, but it indexes nothing. */
export async function parsePage(snapshot: PageSnapshot): Promise<void> {
  if (!snapshot.isSlowToParse || (await snapshot.parseInSlices())) return;
  const fault = await faultOffLoop(snapshot);
  if (fault) snapshot.noteFault(fault.format, fault.problem);
}

/** Why a page does not parse, if it does not. */
export function faultOf({ root: { body } }: PageSnapshot): { format: string; problem: SourceProblem } | undefined {
  const [problem] = body.broken ? body.problems : [];
  return problem && { format: body.format, problem };
}

const faultOffLoop = offLoop(import.meta.url, { faultOf });
