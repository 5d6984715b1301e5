import { quote } from '../../../errors.js';
import type { SourceProblem } from '../../core/node.js';
import type { Source } from '../../core/source.js';
import type { Range } from '../../core/splice.js';
import { tooDeep } from '../../structured/rules.js';
import { columnOf, leadsLine, lineEnd } from '../syntax/lines.js';
import type { Value, YamlLayout, YamlMember } from '../syntax/tree.js';
import { AnchorResolver } from './anchor-resolver.js';
import { type Composed, compose, Unreadable } from './compose.js';
import { TreeBuilder } from './tree-builder.js';

export interface Document {
  readonly source: Source;
  readonly root: Value;
  readonly layout: YamlLayout;
  /** The problems that leave the text readable, such as a repeated key. */
  readonly problems: readonly SourceProblem[];
}

/** @param partial whether the text is part of a page, so that its aliases may refer to anchors outside it */
export function parseYaml(source: Source, range: Range, partial = false): Document | SourceProblem {
  try {
    const root = buildRoot(source, range, new AnchorResolver(source.nesting, partial));
    return { source, root, ...inspect(source, root) };
  } catch (error) {
    if (error instanceof Unreadable) return error.problem;
    // The nesting limit has been set higher than the stack allows.
    if (error instanceof RangeError) return tooDeep(range.start, source.nesting);
    throw error;
  }
}

/** Several documents make a list. Empty ones do not count, so a closing `---` changes nothing. */
function buildRoot(source: Source, range: Range, anchors: AnchorResolver): Value {
  const builder = new TreeBuilder(source, range, anchors);
  const composed = compose(source, range);
  const members = composed.map(buildDocument).filter(({ value }) => value.style !== 'empty');
  const first = members[0];
  const last = members.at(-1);
  if (first && first === last) return first.value;
  const marker = composed.at(-1)?.endMarker;
  const empty = builder.value(null, [], rootSlot(0), marker === undefined ? range.end : range.start + marker);
  if (!first || !last) return empty;
  return { ...empty, start: first.start, end: last.end, style: 'stream', shape: 'list', members };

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

const rootSlot = (column: number): Value['slot'] => ({ kind: 'root', indent: column - 1 });

/** Finds repeated keys, and the indentation of the first nested record and list. */
function inspect(source: Source, root: Value): Pick<Document, 'layout' | 'problems'> {
  const problems: SourceProblem[] = [];
  const steps: Partial<Record<Value['shape'], number>> = {};
  const visit = ({ style, shape, slot, start, members }: Value): void => {
    if (style === 'block' && slot.kind === 'key') steps[shape] ??= columnOf(source, start) - slot.indent;
    const names = shape === 'record' && members.length > 1 ? new Set<string>() : undefined;
    for (const { name, value, merges, start: offset } of members) {
      if (names?.has(name) && !merges) {
        const detail = `The key ${quote(name)} is repeated, and only the last counts. Remove or rename one.`;
        problems.push({ code: 'invalid', detail, offset });
      }
      names?.add(name);
      visit(value);
    }
  };
  visit(root);
  const step = steps.record ?? (steps.list || 2);
  return { layout: { step, listStep: steps.list ?? step }, problems };
}
