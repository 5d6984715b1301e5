import { type Problem, WikiError } from '../../errors.js';
import { encodingProblem } from '../../formats/core/charsets/encoding.js';
import { finish, type Steps } from '../../formats/core/chunks/steps.js';
import { type Conflict, conflictProblem, conflictsIn, conflictsOver } from '../../formats/core/conflict-markers.js';
import type { SourceProblem } from '../../formats/core/node.js';
import { parseSettings } from '../../settings/parse-settings.js';
import { settingsPage, whereToNameEncoding } from '../../settings/wiki-settings.js';
import type { NodePath } from '../model/node-path.js';
import { doubtFrom } from '../model/page-snapshot.js';
import { resourceOf } from './canonical-address.js';
import { faultsOf } from './table-faults.js';

/** The problems of an item and of everything in it, in page order. */
export function problemsOf(item: NodePath): Problem[] {
  const doubts = readingProblemsOf(item);
  const faults = contentProblemsOf(item);
  return doubts.length ? [...doubts, ...faults].sort(byLine) : faults;
}

/** As `problemsOf`, for an item that may hold long tables. */
export function* findProblems(item: NodePath): Steps<Problem[]> {
  for (const { body } of [item, ...blocksIn(item)]) {
    yield* faultsOf(body);
    yield;
  }
  return problemsOf(item);
}

/** Why an item may be read in the wrong encoding or format. These are found without parsing it. */
export function readingProblemsOf(item: NodePath): Problem[] {
  const { encoding, rules, source } = item.snapshot;
  const misread = encodingProblem({ text: source.text, encoding }, whereToNameEncoding, item.node.outer);
  const problems = withLocations(item, misread ? [misread] : []);
  const { fault } = rules;
  if (fault) problems.push({ code: 'invalid', detail: doubtFrom(fault), resource: settingsPage, line: fault.line });
  return problems;
}

/** The problems of an item as it is read. */
export function contentProblemsOf(item: NodePath): Problem[] {
  const faults = syntaxProblemsOf(item);
  const conflicts = conflictProblemsOf(item);
  return conflicts.length ? [...conflicts, ...faults].sort(byLine) : faults;
}

/**
 * The git conflicts that an item holds or lies in. A table also has those that may have cut it short.
 * Its rows and cells have those that reach its header, since a row may be standing in for that.
 */
export function conflictsOf(item: NodePath): readonly Conflict[] {
  const { source, node, body, parent } = item;
  if (conflictsIn(source).length === 0) return [];
  if (!body.columns || node.fence) {
    const own = conflictsOver(source, node.outer);
    const table = item.chain().find((holder) => holder !== item && holder.body.columns);
    if (!table || own.length > 0) return own;
    return conflictsOf(table).filter(({ start }) => start <= table.node.content.start);
  }
  let { start, end } = node.outer;
  // Inside a block, blank lines do not end a table.
  if (parent?.node.fence) {
    while (start > 0 && source.isBlank(source.lineAt(source.lineStart(start - 1)))) {
      start = source.lineStart(start - 1);
    }
    while (end < source.text.length && source.isBlank(source.lineAt(end))) {
      end = source.lineAt(end).next;
    }
  }
  return conflictsOver(source, { start: start - 1, end: end + 1 });
}

export function conflictProblemsOf(item: NodePath): Problem[] {
  const problems = conflictsOf(item).map((conflict) => conflictProblem(item.source, conflict));
  return withLocations(item, problems);
}

/** Throws if the content does not parse. Blank content passes, since a new document starts so. */
export function requireParsed(item: NodePath): void {
  if (item.body.broken) requireData(item);
}

/** Throws if the content does not parse, or is blank in a format that requires a value. */
export function requireData(item: NodePath, subject?: string): void {
  const error = parseError(item, subject);
  if (error) throw error;
}

/** @param subject the words with which the message starts */
export function parseError(item: NodePath, subject = 'The content'): WikiError | undefined {
  const { body, definition, source } = item;
  const mayLackData = body.broken || (definition.requiresValue && body.shape === 'value');
  const fault = mayLackData ? body.problems[0] : undefined;
  if (!fault) return undefined;

  const [conflict] = fault.code === 'invalid' ? conflictsOver(source, item.node.content) : [];
  const { code, detail, offset, limit } = conflict ? conflictProblem(source, conflict) : fault;
  const { line, column } = source.position(offset);
  const facts = { resource: resourceOf(item), line, column, limit };
  if (code === 'too_large') return new WikiError(code, detail, facts);
  const lead = `${subject} is not valid ${definition.label} at line ${line}, column ${column}.`;
  return new WikiError(code, `${lead} ${detail}`, facts);
}

function syntaxProblemsOf(item: NodePath): Problem[] {
  if (item.isRowOrField) return outsideConflicts(item, item.body.problems);
  const fromPage = item.parent ? pageProblemsWithin(item) : [...lineEndProblems(item), ...settingsProblems(item)];
  const own = outsideConflicts(item, [...fromPage, ...finish(faultsOf(item.body))]);
  const inBlocks = blocksIn(item).flatMap((block) => outsideConflicts(block, finish(faultsOf(block.body))));
  return [...own, ...inBlocks].sort(byLine);
}

function blocksIn(item: NodePath): readonly NodePath[] {
  const mayHoldBlocks = !item.isRowOrField && item.definition.childKinds.includes('block');
  return mayHoldBlocks ? item.scope.blocks : [];
}

/** An unclosed block is found while the prose of its page is read, but it is the block's problem too. */
function pageProblemsWithin({ snapshot: { root }, node: { outer } }: NodePath): SourceProblem[] {
  if (!root.definition.prose) return [];
  return root.body.problems.filter(({ offset }) => offset >= outer.start && offset < outer.end);
}

/** Lines that end in CR alone are read as lines, unless a program has added a line with LF, or a final newline. */
function lineEndProblems({ source, definition }: NodePath): SourceProblem[] {
  if (definition.ignoresLineEnds || definition.childKinds.length === 0) return [];
  const firstLine = source.slice(source.lineAt(0));
  const offset = firstLine.indexOf('\r');
  const detail =
    'The first lines end in CR alone and others do not, so those read as one line. Save the page with LF or CRLF.';
  return offset < 0 ? [] : [{ code: 'invalid', detail, offset }];
}

/** The mistakes in the settings page, unless its syntax is already at fault. */
function settingsProblems({ snapshot, body }: NodePath): readonly SourceProblem[] {
  return snapshot.page === settingsPage && body.problems.length === 0 ? parseSettings(snapshot.bytes).faults : [];
}

/** A fault inside a git conflict is left out: the conflict is its cause, and must be resolved first. */
function outsideConflicts(item: NodePath, faults: readonly SourceProblem[]): Problem[] {
  const isOutside = ({ offset }: SourceProblem): boolean =>
    conflictsOver(item.source, { start: offset, end: offset + 1 }).length === 0;
  return withLocations(item, faults.filter(isOutside));
}

function withLocations(item: NodePath, problems: readonly SourceProblem[]): Problem[] {
  if (!problems.length) return [];
  const resource = resourceOf(item);
  return problems.map(({ code, detail, offset }) => ({ code, detail, resource, ...item.source.position(offset) }));
}

const byLine = (a: Problem, b: Problem): number => (a.line ?? 0) - (b.line ?? 0);
