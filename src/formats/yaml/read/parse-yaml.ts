import { quote } from '../../../errors.js';
import type { SourceProblem } from '../../core/node.js';
import type { Source } from '../../core/source.js';
import type { Range } from '../../core/splice.js';
import { tooDeep } from '../../structured/rules.js';
import { columnOf, leadsLine, lineEnd } from '../syntax/lines.js';
import type { Value, YamlLayout, YamlMember } from '../syntax/tree.js';
import { AnchorResolver } from './anchor-resolver.js';
import { type Composed, compose, Unreadable } from './compose.js';
import { emptyValue, TreeBuilder } from './tree-builder.js';

export interface Document {
  readonly source: Source;
  readonly root: Value;
  readonly layout: YamlLayout;
  /** The problems that leave the text readable, such as a repeated key. */
  readonly problems: readonly SourceProblem[];
  /** The values that have an anchor, in page order. */
  readonly anchored: readonly Value[];
  readonly hasAliases: boolean;
}

/** @param partial whether the text is part of a page, so that its aliases may refer to anchors outside it */
export function parseYaml(source: Source, range: Range, partial = false): Document | SourceProblem {
  const anchors = new AnchorResolver(source.nesting, partial);
  const parsed = parseDocuments(source, range, anchors);
  if ('code' in parsed) return parsed;
  const documents = withoutEmpty(parsed.documents);
  const { steps, problems, anchored } = inspect(source, documents);
  const root = rootOf(documents, parsed.end);
  return { source, root, layout: layoutOf(steps), problems, anchored, hasAliases: anchors.hasAliases };
}

interface ParsedDocuments {
  readonly documents: readonly YamlMember[];
  /** Where the last document ends: at its `...`, or else with the range. */
  readonly end: number;
  readonly tokenCount: number;
}

export function parseDocuments(source: Source, range: Range, anchors: AnchorResolver): ParsedDocuments | SourceProblem {
  const builder = new TreeBuilder(source, range, anchors);
  try {
    const { documents, tokenCount } = compose(source, range);
    const marker = documents.at(-1)?.endMarker;
    const end = marker === undefined ? range.end : range.start + marker;
    return { documents: documents.map(buildDocument), end, tokenCount };
  } catch (error) {
    if (error instanceof Unreadable) return error.problem;
    // The nesting limit has been set higher than the stack allows.
    if (error instanceof RangeError) return tooDeep(range.start, source.nesting);
    throw error;
  }

  function buildDocument({ token, contents }: Composed): YamlMember {
    anchors.startDocument();
    const offset = range.start + (token.value?.offset ?? 0);
    const slot = rootSlot(leadsLine(source, offset) ? columnOf(source, offset) : 0);
    const value = builder.value(contents, token.start, slot, range.end);
    const opener = token.start.find(({ type }) => type === 'doc-start' || type === 'anchor' || type === 'tag');
    const start = opener ? range.start + opener.offset : value.start;
    return { start, end: lineEnd(source, value.end), name: '', key: undefined, value, merges: false };
  }
}

const isEmpty = ({ value }: YamlMember): boolean => value.style === 'empty';

/** Returns the same array where it can, since that is the origin of a group of children. */
export const withoutEmpty = (documents: readonly YamlMember[]): readonly YamlMember[] =>
  documents.some(isEmpty) ? documents.filter((document) => !isEmpty(document)) : documents;

/**
 * Several documents make a list.
 * @param documents without the empty ones, so that a closing `---` changes nothing
 * @param emptyAt where the root is if there are none
 */
export function rootOf(documents: readonly YamlMember[], emptyAt: number): Value {
  const first = documents[0];
  const last = documents.at(-1);
  if (first && first === last) return first.value;
  const empty = emptyValue(rootSlot(0), emptyAt);
  if (!first || !last) return empty;
  return { ...empty, start: first.start, end: last.end, style: 'stream', shape: 'list', members: documents };
}

const rootSlot = (column: number): Value['slot'] => ({ kind: 'root', indent: column - 1 });

export interface Findings {
  /** The keys that are repeated. */
  readonly problems: SourceProblem[];
  /** The indentation of the first nested record and list. */
  readonly steps: Partial<Record<Value['shape'], number>>;
  /** How many collections deep the values nest. */
  height: number;
  readonly anchored: Value[];
  hasMergeKey: boolean;
}

export function inspect(source: Source, documents: readonly YamlMember[]): Findings {
  const found: Findings = { problems: [], steps: {}, height: 0, anchored: [], hasMergeKey: false };
  const visit = (visited: Value, depth: number): void => {
    const { style, shape, slot, start, anchor, members } = visited;
    if (anchor) found.anchored.push(visited);
    if (style === 'block' && slot.kind === 'key') found.steps[shape] ??= columnOf(source, start) - slot.indent;
    if (shape !== 'value') found.height = Math.max(found.height, depth);
    const names = shape === 'record' && members.length > 1 ? new Set<string>() : undefined;
    for (const { name, value, merges, start: offset } of members) {
      if (names?.has(name) && !merges) {
        const detail = `The key ${quote(name)} is repeated, and only the last counts. Remove or rename one.`;
        found.problems.push({ code: 'invalid', detail, offset });
      }
      names?.add(name);
      found.hasMergeKey ||= name === '<<';
      visit(value, depth + 1);
    }
  };
  for (const { value } of documents) visit(value, 1);
  return found;
}

export function layoutOf(steps: Findings['steps']): YamlLayout {
  const step = steps.record ?? (steps.list || 2);
  return { step, listStep: steps.list ?? step };
}
