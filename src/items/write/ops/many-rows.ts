/*
 * An import can change more rows than fit in memory as edits. Here each row is made twice, to be printed and to be
 * checked, and only the printed text is kept in between. The check is that of any other edit.
 */

import { finishInSlices, type Steps } from '../../../formats/core/chunks/steps.js';
import { conflictsIn } from '../../../formats/core/conflict-markers.js';
import type { Data } from '../../../formats/core/data.js';
import type { NewChild } from '../../../formats/core/node.js';
import { extentOf, replace, type Splice, spliceWithin } from '../../../formats/core/splice.js';
import { mapLazily, type Sequence } from '../../../sequence.js';
import type { TimeSlice } from '../../../time-slice.js';
import type { NodePath } from '../../model/node-path.js';
import type { ManyRows, SetEdit } from '../edit.js';
import { resultTooLarge } from '../page-size.js';
import { applyAndVerifyInSlices, type Expectation, type Proposal } from '../verify/apply-and-verify.js';
import { findGap, proposeInsertion, rowsPerStep } from './add.js';
import { withErrorsAt } from './apply-edit.js';
import { requireSoundReading } from './guards.js';
import { propose } from './set.js';

/** Splices that are no further apart than this are joined into one. */
const longestJoinedGap = 256;
const mostJoinedSplices = 2000;

/**
 * Returns the list as the edit leaves it.
 * @param mostBytes the limit on the size of a page
 */
export async function changeManyRows(
  list: NodePath,
  rows: ManyRows,
  mostBytes: number,
  timeSlice: TimeSlice,
): Promise<NodePath> {
  const make = async (steps: Steps<Proposal>): Promise<NodePath> => {
    const proposal = await finishInSlices(steps, timeSlice);
    if (proposal.splices.length === 0) return proposal.target;
    return (await applyAndVerifyInSlices([proposal], timeSlice))[0] as NodePath;
  };
  if ('replacementAt' in rows) return make(proposeReplacements(list, rows.replacementAt, mostBytes));

  const append = (target: NodePath, from: number, to: number): Promise<NodePath> => {
    const children = mapLazily(
      { length: to - from, at: (index) => rows.appended.at(from + index) },
      (data): NewChild => ({ kind: 'row', name: '', data }),
    );
    return make(proposeInsertion(findGap(target, 'row', {}), children, rowsPerStep, mostBytes));
  };
  requireSoundReading(list, { op: 'add', resource: '' });
  // Each portion is printed as if it came right after the last row. The first may have to do more than that, such as to
  // write a header or to put a comma ahead of a comment.
  const { length } = rows.appended;
  const started = await append(list, 0, Math.min(rowsPerStep, length));
  return length > rowsPerStep ? append(started, rowsPerStep, length) : started;
}

function* proposeReplacements(
  list: NodePath,
  replacementAt: (position: number) => Data | undefined,
  mostBytes: number,
): Steps<Proposal> {
  const { source, snapshot, body } = list;
  // A joined splice writes the text between its parts again, which irregular bytes and conflicts would not survive.
  const mayJoin = snapshot.encoding.irregulars.length === 0 && conflictsIn(source).length === 0;
  const splices: Splice[] = [];
  let run: Splice[] = [];
  const endRun = (): void => {
    const extent = extentOf(run);
    if (mayJoin && run.length > 1) splices.push(replace(extent, spliceWithin(source.text, extent, run)));
    else for (const splice of run) splices.push(splice);
    run = [];
  };

  let lengthWritten = 0;
  for (let position = 0; position < body.children.length; position += 1) {
    const data = replacementAt(position);
    if (data === undefined) continue;
    const row = list.child(position) as NodePath;
    const edit: SetEdit = { op: 'set', resource: '', data };
    const own = withErrorsAt(row, () => {
      requireSoundReading(row, edit);
      return propose(row, edit).splices;
    });
    const isNear = row.node.outer.start - (run.at(-1)?.end ?? 0) <= longestJoinedGap;
    if (!isNear || run.length >= mostJoinedSplices) endRun();
    for (const splice of own) {
      run.push(splice);
      lengthWritten += splice.text.length;
    }
    if (lengthWritten > mostBytes) throw resultTooLarge(snapshot.page, mostBytes);
    yield;
  }
  endRun();
  return { target: list, splices, outcome: { children: expectedRows(list, replacementAt) } };
}

function expectedRows(list: NodePath, replacementAt: (position: number) => Data | undefined): Sequence<Expectation> {
  const rows = { length: list.body.children.length, at: (position: number) => list.child(position) };
  return mapLazily(rows, ({ node, body, content }, position) => {
    const data = replacementAt(position);
    if (data !== undefined) return { data: body.normalise ? body.normalise(data) : data };
    // The blank lines and comments around an item's parts come into it and leave it with its neighbours.
    return node.parts ? { data: body.data() } : { content };
  });
}
