import { type Chunk, ChunkCache, copyOfRange } from '../../core/chunks/chunk-cache.js';
import type { Steps } from '../../core/chunks/steps.js';
import { Source } from '../../core/source.js';
import type { Range } from '../../core/splice.js';
import { lineChunkReader } from '../../structured/line-chunks.js';
import { AnchorResolver } from '../read/anchor-resolver.js';
import { mostTokens } from '../read/compose.js';
import { type Findings, inspect, parseDocuments, withoutEmpty } from '../read/parse-yaml.js';
import type { Value, YamlMember } from '../syntax/tree.js';

/*
 * A long YAML text is cut ahead of a `---`, or of a key or a dash that starts its line, at any depth. A chunk that
 * starts with a key or a dash parses alone as a block collection. Its members belong to the collection in the same
 * column that the text above has left open. Such a line ends every plain or block scalar in that collection, and a
 * chunk that ends inside quotes or brackets does not parse.
 *
 * An alias may refer to an anchor in an earlier chunk. Its own chunk is then good only as long as that anchor is the
 * same.
 */

export interface ParsedYaml {
  /** The documents in the chunk, the empty ones too. */
  readonly documents: readonly YamlMember[];
  /** The level of the collection that the chunk continues, or undefined if the chunk starts a document. */
  readonly continues: number | undefined;
  readonly steps: Findings['steps'];
  readonly hasProblems: boolean;
  /** How many collections deep it nests. */
  readonly height: number;
  readonly tokenCount: number;
  readonly hasMergeKey: boolean;
  /** All its values that have an anchor. */
  readonly anchored: readonly Value[];
  /** The anchors that it leaves to later chunks. */
  readonly defined: ReadonlyMap<string, Value>;
  /** The anchors that it takes from earlier chunks. */
  readonly borrowed: ReadonlyMap<string, Value>;
  /** How many values its aliases add to the data. It is 0 only if there are none. */
  readonly repeated: number;
}

export type YamlChunk = Chunk<ParsedYaml>;

/** The library takes a few milliseconds for this much. */
export const yamlChunkLength = 2048;

const cache = new ChunkCache<ParsedYaml>();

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

/** The chunks of a range, or undefined if it is short or has to be parsed whole. */
export function* readYamlChunks(source: Source, range: Range, chunkLength: number): Steps<YamlChunk[] | undefined> {
  if (range.end - range.start < 2 * chunkLength) return undefined;
  const continuedAt = (start: number): number | undefined => {
    const level = start === range.start ? documentLevel : levelAt(source, start);
    return level === documentLevel ? undefined : (level ?? Number.NaN);
  };
  const anchorsAfter = anchorTracker();
  /** The text from the start of the last chunk that did not parse, up to its fault. */
  let lastFault: Range | undefined;
  let tokenCount = 0;
  const reader = lineChunkReader<ParsedYaml>(source, range, chunkLength, {
    levelAt: (lineStart) => levelAt(source, lineStart),
    parse(chunk, earlier) {
      const continues = continuedAt(chunk.start);
      // The parse of the whole refuses so many tokens, and keeps none of them.
      if (Number.isNaN(continues) || tokenCount > mostTokens) return 'unsuited';
      const above = continues === undefined ? undefined : anchorsAfter(earlier);
      const parsed = parseChunk(new Source(copyOfRange(source, chunk), source.nesting), continues, above);
      if (typeof parsed === 'number') {
        // A fault that more lines have not moved is a real one, and ever longer attempts would hold the event loop.
        const isReal = lastFault?.start === chunk.start && lastFault.end === chunk.start + parsed;
        lastFault = { start: chunk.start, end: chunk.start + parsed };
        return isReal ? 'unsuited' : 'unended';
      }
      if (typeof parsed === 'string' || chunk.end === range.end) return parsed;
      if (!canBeFollowed(parsed, continuedAt(chunk.end))) return 'unended';
      tokenCount += parsed.tokenCount;
      return parsed;
    },
  });
  const fits = ({ start, parsed }: YamlChunk, earlier: readonly YamlChunk[]): boolean => {
    for (const [name, value] of parsed.borrowed) if (anchorsAfter(earlier).get(name) !== value) return false;
    return parsed.continues === continuedAt(start);
  };
  return yield* cache.read(source, range, reader, fits);
}

/** Makes a function that gives the anchors in force after some chunks. It looks only at those that are new to it. */
function anchorTracker(): (chunks: readonly YamlChunk[]) => ReadonlyMap<string, Value> {
  const anchors = new Map<string, Value>();
  let count = 0;
  let last: YamlChunk | undefined;
  return (chunks) => {
    // The first chunk starts a document, so going through them all again forgets those that were taken back.
    if (chunks[count - 1] !== last) count = 0;
    for (; count < chunks.length; count += 1) {
      const { continues, defined } = (chunks[count] as YamlChunk).parsed;
      if (continues === undefined) anchors.clear();
      for (const [name, value] of defined) anchors.set(name, value);
    }
    last = chunks.at(-1);
    return anchors;
  };
}

/** Most chunks have no anchors, and share this. */
const noAnchors: ReadonlyMap<string, Value> = new Map();

/** @returns the offset of the fault, if the text is not valid */
function parseChunk(
  source: Source,
  continues: number | undefined,
  above: ReadonlyMap<string, Value> | undefined,
): ParsedYaml | number | 'unended' | 'unsuited' {
  // A directive holds for the text below it, and `...` ends a document without starting one.
  if (/^(?:%|\.\.\.)/m.test(source.text)) return 'unsuited';
  const anchors = new AnchorResolver(source.nesting, false, above);
  const composed = parseDocuments(source, source.whole, anchors);
  if ('code' in composed) return composed.code === 'invalid' ? composed.offset : 'unsuited';
  const { documents, tokenCount } = composed;
  if (continues !== undefined && (documents.length > 1 || levelOf((documents[0] as YamlMember).value) !== continues)) {
    return 'unended';
  }
  // A key is not kept as a value, and one that is an alias is named by the text of its anchor.
  if (anchors.concernsKey) return 'unsuited';
  const { steps, problems, height, anchored, hasMergeKey } = inspect(source, withoutEmpty(documents));
  const { defined, borrowed, repeated, deepest } = anchors;
  return {
    documents,
    continues,
    steps,
    hasProblems: problems.length > 0,
    height: Math.max(height, deepest),
    tokenCount,
    hasMergeKey,
    anchored,
    defined: defined.size > 0 ? defined : noAnchors,
    borrowed: borrowed.size > 0 ? borrowed : noAnchors,
    repeated,
  };
}

/**
 * Whether a line of this level can be a member of a collection that is open at the end of a chunk, or above the chunk.
 */
function canBeFollowed({ documents, continues }: ParsedYaml, level: number | undefined): boolean {
  if (level === undefined || (continues !== undefined && level < continues)) return true;
  for (let member = documents.at(-1); member && canGrow(member); member = member.value.members.at(-1)) {
    if (levelOf(member.value) === level) return true;
  }
  return false;
}

/** Whether later chunks may add to a member's value. An alias or a `<<` takes its value as complete. */
export const canGrow = ({ name, value }: YamlMember): boolean =>
  value.style === 'block' && !value.anchor && name !== '<<';
