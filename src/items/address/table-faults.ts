import type { Steps } from '../../formats/core/chunks/steps.js';
import { type Body, eachChild, type SourceProblem } from '../../formats/core/node.js';

/** A fault takes far more memory than the shortest row that can have one. */
const mostFaults = 100_000;

const faultsByTable = new WeakMap<Body, readonly SourceProblem[]>();

/** A body's `problems`. Those of a table are found only by reading each row, so that is done in steps, and once. */
export function* faultsOf(body: Body): Steps<readonly SourceProblem[]> {
  if (!body.columns || body.shape !== 'list') return body.problems;
  const known = faultsByTable.get(body);
  if (known) return known;
  const faults = [...(body.problemsOutsideRows ?? [])];
  for (const row of eachChild(body.children)) {
    const { problems } = row.body;
    if (problems.length > 0 && faults.length >= mostFaults) {
      const detail = `The table has more than ${mostFaults} problems. Those from this row on are not listed.`;
      faults.push({ code: 'too_large', detail, offset: row.outer.start, limit: mostFaults });
      break;
    }
    faults.push(...problems);
    yield;
  }
  faultsByTable.set(body, faults);
  return faults;
}
