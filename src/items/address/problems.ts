import { type Problem, WikiError } from '../../errors.js';
import { type Conflict, conflictProblem, conflictsIn, conflictsOver } from '../../formats/core/conflict-markers.js';
import { isMarkup, type SourceProblem } from '../../formats/core/node.js';
import type { NodePath } from '../model/node-path.js';
import { resourceOf } from './canonical-address.js';

function locate(place: NodePath, problems: readonly SourceProblem[]): Problem[] {
  if (!problems.length) return [];
  const resource = resourceOf(place);
  return problems.map(({ code, detail, offset }) => ({ code, detail, resource, ...place.source.position(offset) }));
}

/**
 * The git conflicts that an item holds or lies in. A table also has those that may have cut it short.
 * Its rows and cells have those that reach its header, since a row may be standing in for that.
 */
export function conflictsOf(place: NodePath): readonly Conflict[] {
  const { source, node, body, parent } = place;
  if (conflictsIn(source).length === 0) return [];
  if (!body.columns || node.fence) {
    const own = conflictsOver(source, node.outer);
    const table = place.chain().find((holder) => holder !== place && holder.body.columns);
    if (!table || own.length > 0) return own;
    return conflictsOf(table).filter(({ start }) => start <= table.node.content.start);
  }
  let { start, end } = node.outer;
  // Inside a block, blank lines do not end a table.
  if (parent?.node.fence) {
    while (start > 0 && source.isBlank(source.lineAt(source.lineStart(start - 1)))) start = source.lineStart(start - 1);
    while (end < source.text.length && source.isBlank(source.lineAt(end))) end = source.lineAt(end).next;
  }
  return conflictsOver(source, { start: start - 1, end: end + 1 });
}

export const conflictProblemsOf = (place: NodePath): Problem[] =>
  locate(
    place,
    conflictsOf(place).map((conflict) => conflictProblem(place.source, conflict)),
  );

/** The problems of an item and of everything in it, in page order. */
export function problemsOf(place: NodePath): Problem[] {
  const faults = syntaxProblemsOf(place);
  return conflictsOf(place).length ? [...conflictProblemsOf(place), ...faults].sort(byLine) : faults;
}

const byLine = (a: Problem, b: Problem): number => (a.line ?? 0) - (b.line ?? 0);

/** A fault inside a git conflict is left out: the conflict is its cause, and has to be resolved first. */
function locateFaults(place: NodePath, faults: readonly SourceProblem[]): Problem[] {
  const isInConflict = (offset: number): boolean =>
    conflictsOver(place.source, { start: offset, end: offset + 1 }).length > 0;
  return locate(
    place,
    faults.filter(({ offset }) => !isInConflict(offset)),
  );
}

function syntaxProblemsOf(place: NodePath): Problem[] {
  const { body, node, parent } = place;
  if (node.kind === 'row' || node.kind === 'field') return locateFaults(place, body.problems);
  // An unclosed block is found while its page is read, but it is the block's problem too.
  const page = parent && place.snapshot.root.body;
  const inherited = page && isMarkup(page.format) ? page.problems : [];
  const own = inherited.filter(({ offset }) => offset >= node.outer.start && offset < node.outer.end);
  if (!parent) own.push(...lineEndProblems(place));
  const mayHoldBlocks = isMarkup(body.format) || body.format === 'tbattr';
  const blocks = mayHoldBlocks ? place.scope.members.filter((member) => member.node.kind === 'block') : [];
  const inBlocks = blocks.flatMap((it) => locateFaults(it, it.body.problems));
  return [...locateFaults(place, [...own, ...body.problems]), ...inBlocks].sort(byLine);
}

/** A page whose lines end in CR alone would pass for one long line. */
function lineEndProblems({ source: { text }, body }: NodePath): SourceProblem[] {
  const offset = body.format === 'json' || text.includes('\n') ? -1 : text.indexOf('\r');
  const detail = 'Lines end in CR alone, so the page reads as one line. Save it with LF or CRLF.';
  return offset < 0 ? [] : [{ code: 'invalid', detail, offset }];
}

/** Throws if the content does not parse. Empty JSON passes, since it is where a new document starts. */
export function requireParsed(place: NodePath): void {
  if (place.body.broken) requireData(place);
}

/** Throws if the content does not parse, or is empty where it should be JSON. */
export function requireData(place: NodePath, lead?: string): void {
  const error = parseError(place, lead);
  if (error) throw error;
}

export function parseError(place: NodePath, lead = 'The content'): WikiError | undefined {
  const { broken, format, shape } = place.body;
  const fault = broken || (format === 'json' && shape === 'value') ? place.body.problems[0] : undefined;
  if (!fault) return undefined;
  const [conflict] = fault.code === 'invalid' ? conflictsOver(place.source, place.node.content) : [];
  const problem = conflict ? conflictProblem(place.source, conflict) : fault;
  const { line, column } = place.source.position(problem.offset);
  const detail = `${lead} is not valid ${format.toUpperCase()} at line ${line}, column ${column}. ${problem.detail}`;
  const facts = { resource: resourceOf(place), line, column, limit: problem.limit };
  return new WikiError(problem.code, problem.code === 'too_large' ? problem.detail : detail, facts);
}
