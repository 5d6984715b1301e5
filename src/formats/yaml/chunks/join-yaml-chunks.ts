import { finish } from '../../core/chunks/steps.js';
import type { SourceProblem } from '../../core/node.js';
import type { Source } from '../../core/source.js';
import type { Range } from '../../core/splice.js';
import { joinPieces, type ListPiece, namesIn } from '../../structured/joined-list.js';
import { NameSearch, namesOf } from '../../structured/member-names.js';
import { mostRepeatedValues } from '../read/anchor-resolver.js';
import { mostTokens } from '../read/compose.js';
import {
  type Document,
  type Findings,
  inspect,
  layoutOf,
  parseYaml,
  rootOf,
  withoutEmpty,
} from '../read/parse-yaml.js';
import { endOfBlockMember } from '../read/tree-builder.js';
import { lineEnd } from '../syntax/lines.js';
import type { Value, YamlMember } from '../syntax/tree.js';
import { Placement } from './moved-value.js';
import { canGrow, levelOf, readYamlChunks, type YamlChunk, yamlChunkLength } from './yaml-chunks.js';

/** The members that one chunk gives to a collection, or the documents that it gives to the text. */
interface Share {
  readonly chunk: YamlChunk;
  readonly members: readonly YamlMember[];
  /** The shares of the last member's value, if later chunks add to that. */
  inner?: Share[];
}

/** Parses a long text chunk by chunk where that is sure to give the same document, and any other text whole. */
export function parseYamlInChunks(
  source: Source,
  range: Range,
  chunkLength = yamlChunkLength,
): Document | SourceProblem {
  const chunks = finish(readYamlChunks(source, range, chunkLength));
  return (chunks && joinYamlChunks(source, range, chunks)) ?? parseYaml(source, range);
}

function joinYamlChunks(source: Source, range: Range, chunks: readonly YamlChunk[]): Document | undefined {
  const top: Share[] = [];
  const steps: Findings['steps'] = {};
  let tokenCount = 0;
  let repeated = 0;
  for (const chunk of chunks) {
    const { documents, continues, height } = chunk.parsed;
    const holder = continues === undefined ? { shares: top, depth: 0 } : openCollection(top, continues);
    // Near a limit, only the whole parse can tell on which side the text is.
    if (!holder || holder.depth + height >= source.nesting) return undefined;
    const members = continues === undefined ? documents : (documents[0] as YamlMember).value.members;
    holder.shares.push({ chunk, members });
    steps.record ??= chunk.parsed.steps.record;
    steps.list ??= chunk.parsed.steps.list;
    tokenCount += chunk.parsed.tokenCount;
    repeated += chunk.parsed.repeated;
  }
  if (tokenCount > mostTokens || repeated > mostRepeatedValues - 1) return undefined;

  const placement = new Placement(chunks);
  const records: ListPiece<YamlMember>[][] = [];
  const filled = top.map((share) => ({ ...share, members: withoutEmpty(share.members) }));
  const documents = joinPieces(filled.flatMap(piecesOf));
  if (documents.length === 0) return undefined;
  const root = rootOf(documents, range.end);
  let problems: readonly SourceProblem[] | undefined;
  return {
    source,
    root,
    layout: layoutOf(steps),
    anchored: placement.anchored,
    hasAliases: repeated > 0,
    get problems() {
      problems ??=
        chunks.some(({ parsed }) => parsed.hasProblems) || records.some(mayRepeatName)
          ? inspect(source, documents).problems
          : [];
      return problems;
    },
  };

  function piecesOf({ chunk, members, inner }: Share): ListPiece<YamlMember>[] {
    const at = (index: number): YamlMember => placement.member(members[index] as YamlMember, chunk.start);
    if (!inner) return [{ length: members.length, origin: members, at, names: () => namesOf(members) }];
    const length = members.length - 1;
    const last = continued(at(length), inner);
    return [
      { length, origin: members, at, names: () => namesOf(members).slice(0, length) },
      { length: 1, origin: undefined, at: () => last, names: () => [last.name] },
    ];
  }

  function continued(member: YamlMember, shares: readonly Share[]): YamlMember {
    const { start, style, shape, slot, after, opener, anchor, tag, scalar, target } = member.value;
    const pieces = shares.flatMap(piecesOf);
    if (shape === 'record') records.push(pieces);
    const joined = joinPieces(pieces);
    const hasMerge = shares.some(
      (share) => share.chunk.parsed.hasMergeKey && share.members.some(({ merges }) => merges),
    );
    const members = hasMerge ? [...joined] : joined;
    const { end } = members.at(-1) as YamlMember;
    const value: Value = { start, end, style, shape, slot, after, opener, anchor, tag, scalar, target, members };
    const memberEnd = slot.kind === 'root' ? lineEnd(source, end) : endOfBlockMember(source, range, value);
    return { ...member, value, end: memberEnd };
  }
}

/** The shares of the collection of this level that is still open, and how many collections stand around it. */
function openCollection(top: Share[], level: number): { shares: Share[]; depth: number } | undefined {
  for (let shares = top, depth = 0; ; depth += 1) {
    const share = shares.at(-1);
    const member = share?.members.at(-1);
    if (!share || !member || !canGrow(member)) return undefined;
    const { value } = member;
    share.inner ??= [{ chunk: share.chunk, members: value.members }];
    shares = share.inner;
    if (levelOf(value) === level) return { shares, depth };
  }
}

const mayRepeatName = (pieces: readonly ListPiece<YamlMember>[]): boolean =>
  new NameSearch(namesIn(pieces)).suspectedRepeats().size > 0;
