import { copyOfRange, type Run, RunCache } from '../../core/runs/run-cache.js';
import type { Steps } from '../../core/runs/steps.js';
import { Source } from '../../core/source.js';
import type { Range } from '../../core/splice.js';
import { lineRunReader } from '../../structured/line-runs.js';
import { type Findings, inspect, parseDocuments } from '../read/parse-yaml.js';
import type { Value, YamlMember } from '../syntax/tree.js';

/*
 * A long YAML text is cut ahead of a `---`, or of a key or a dash that starts its line, at any depth. A run that starts
 * with a key or a dash parses alone as a block collection. Its members belong to the collection in the same column that
 * the text above has left open. Such a line ends every plain or block scalar in that collection, and a run that ends
 * inside quotes or brackets does not parse.
 */

export interface ParsedYaml {
  /** The documents in the run, the empty ones too. */
  readonly documents: readonly YamlMember[];
  /** The level of the collection that the run continues, or undefined if the run starts a document. */
  readonly continues: number | undefined;
  readonly steps: Findings['steps'];
  readonly hasProblems: boolean;
  /** How many collections deep it nests. */
  readonly height: number;
  readonly tokenCount: number;
}

export type YamlRun = Run<ParsedYaml>;

/** The library takes a few milliseconds for this much. */
export const yamlRunLength = 2048;

const cache = new RunCache<ParsedYaml>();

const documentLevel = -1;

/** A list can stand in the column of the key that holds it, and is still nested in that key's record. */
const levelFor = (column: number, isList: boolean): number => 2 * column + (isList ? 1 : 0);

/** The level of a block collection. Other values have none. */
export function levelOf({ style, shape, members }: Value): number | undefined {
  if (style !== 'block') return undefined;
  return levelFor((members[0] as YamlMember).value.slot.indent, shape === 'list');
}

const entryLine = /(---)[ \r\n]|( *)(?:(-)[ \r\n]|[\p{L}\p{N}_"'/$][^\r\n]{0,200}?:[ \r\n])/uy;

function levelAt({ text }: Source, lineStart: number): number | undefined {
  entryLine.lastIndex = lineStart;
  const match = entryLine.exec(text);
  if (!match) return undefined;
  const [, marker, indent = '', dash] = match;
  return marker ? documentLevel : levelFor(indent.length, dash !== undefined);
}

/** The runs of a range, or undefined if it is short or has to be parsed whole. */
export function* readYamlRuns(source: Source, range: Range, runLength: number): Steps<YamlRun[] | undefined> {
  if (range.end - range.start < 2 * runLength) return undefined;
  const continuedAt = (start: number): number | undefined => {
    const level = start === range.start ? documentLevel : levelAt(source, start);
    return level === documentLevel ? undefined : (level ?? Number.NaN);
  };
  const reader = lineRunReader<ParsedYaml>(source, range, runLength, {
    levelAt: (lineStart) => levelAt(source, lineStart),
    parse(run) {
      if (Number.isNaN(continuedAt(run.start))) return 'unsuited';
      const parsed = parseRun(new Source(copyOfRange(source, run), source.nesting), continuedAt(run.start));
      if (typeof parsed === 'string' || run.end === range.end) return parsed;
      return canBeFollowed(parsed, continuedAt(run.end)) ? parsed : 'unended';
    },
  });
  return yield* cache.read(source, range, reader, ({ start, parsed }) => parsed.continues === continuedAt(start));
}

function parseRun(source: Source, continues: number | undefined): ParsedYaml | 'unended' | 'unsuited' {
  // A directive holds for the text below it, and `...` ends a document without starting one.
  if (/^(?:%|\.\.\.)/m.test(source.text)) return 'unsuited';
  const composed = parseDocuments(source, source.whole, true);
  if ('code' in composed) return 'unended';
  const { documents, tokenCount, hasAliases } = composed;
  if (continues !== undefined && (documents.length > 1 || levelOf((documents[0] as YamlMember).value) !== continues)) {
    return 'unended';
  }
  const { steps, problems, height, hasMergeKey } = inspect(source, documents);
  if (hasAliases || hasMergeKey) return 'unsuited';
  return { documents, continues, steps, hasProblems: problems.length > 0, height, tokenCount };
}

/** Whether a line of this level can be a member of a collection that is open at the end of a run, or above the run. */
function canBeFollowed({ documents, continues }: ParsedYaml, level: number | undefined): boolean {
  if (level === undefined || (continues !== undefined && level < continues)) return true;
  for (let value = documents.at(-1)?.value; value?.style === 'block'; value = value.members.at(-1)?.value) {
    if (levelOf(value) === level) return true;
  }
  return false;
}
