import { type Problem, WikiError } from '../errors.js';
import { isMarkup, type SourceProblem } from '../formats/node.js';
import type { Place } from './place.js';
import { resourceOf } from './spell.js';

function locate(place: Place, problems: readonly SourceProblem[]): Problem[] {
  if (!problems.length) return [];
  const resource = resourceOf(place);
  return problems.map(({ code, detail, offset }) => ({ code, detail, resource, ...place.source.position(offset) }));
}

/** The problems of an item and of everything in it, in page order. */
export function problemsOf(place: Place): Problem[] {
  const { body, node, parent } = place;
  if (node.kind === 'row' || node.kind === 'field') return locate(place, body.problems);
  // An unclosed block is found while its page is read, but it is the block's problem too.
  const page = parent && place.snapshot.root.body;
  const inherited = page && isMarkup(page.format) ? page.problems : [];
  const own = inherited.filter(({ offset }) => offset >= node.outer.start && offset < node.outer.end);
  if (!parent) own.push(...lineEndProblems(place));
  const mayHoldBlocks = isMarkup(body.format) || body.format === 'tbattr';
  const blocks = mayHoldBlocks ? place.scope.members.filter((member) => member.node.kind === 'block') : [];
  return [...locate(place, [...own, ...body.problems]), ...blocks.flatMap((it) => locate(it, it.body.problems))].sort(
    (a, b) => (a.line ?? 0) - (b.line ?? 0),
  );
}

/** A page whose lines end in CR alone would pass for one long line. */
function lineEndProblems({ source: { text }, body }: Place): SourceProblem[] {
  const offset = body.format === 'json' || text.includes('\n') ? -1 : text.indexOf('\r');
  const detail = 'Lines end in CR alone, so the page reads as one line. Save it with LF or CRLF.';
  return offset < 0 ? [] : [{ code: 'invalid', detail, offset }];
}

/** Throws if the content does not parse. Empty JSON passes, since it is where a new document starts. */
export function requireParsed(place: Place): void {
  if (place.body.broken) requireData(place);
}

/** Throws if the content does not parse, or is empty where it should be JSON. */
export function requireData(place: Place, lead?: string): void {
  const error = parseError(place, lead);
  if (error) throw error;
}

export function parseError(place: Place, lead = 'The content'): WikiError | undefined {
  const { broken, format, shape } = place.body;
  const problem = broken || (format === 'json' && shape === 'value') ? place.body.problems[0] : undefined;
  if (!problem) return undefined;
  const { line, column } = place.source.position(problem.offset);
  const detail = `${lead} is not valid ${format.toUpperCase()} at line ${line}, column ${column}. ${problem.detail}`;
  const facts = { resource: resourceOf(place), line, column, limit: problem.limit };
  return new WikiError(problem.code, problem.code === 'too_large' ? problem.detail : detail, facts);
}
