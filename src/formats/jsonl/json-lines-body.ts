import { conflictsIn, isMarkerLine } from '../core/conflict-markers.js';
import type { Data } from '../core/data.js';
import type { Body, Children, Codec, NewChild, Node, SourceProblem } from '../core/node.js';
import { Origins } from '../core/origins/origins.js';
import type { Range, Splice } from '../core/splice.js';
import { refuse } from '../core/text-value.js';
import { JsonNode } from '../json/json-body.js';
import { JsonDocument } from '../json/json-document.js';
import { readJson } from '../json/read-json.js';
import { rewriteJson } from '../json/rewrite-json.js';
import { type JsonMember, survey } from '../json/scan-members.js';
import { requireFit } from '../structured/rules.js';
import { JsonLines } from './json-lines.js';

/** A file that is not JSON Lines at all would otherwise have a problem for each of its lines. */
const mostProblems = 100;

export const parseJsonLines: Codec = (source, range) => {
  const hasConflicts = conflictsIn(source).length > 0;
  const rows: JsonMember[] = [];
  const badLines: Range[] = [];
  let respells = false;
  for (const line of source.lines(range)) {
    const { start, end } = source.trim(line);
    const text = source.text.slice(start, end);
    if (text.trim() === '' || (hasConflicts && isMarkerLine(text))) continue;
    const { tooDeepAt, respelled } = survey(text, source.nesting);
    if (tooDeepAt === undefined && isJson(text)) {
      rows.push({ name: '', start, keyEnd: start, valueStart: start, end: start + text.trimEnd().length });
      respells ||= respelled.length > 0;
    } else {
      badLines.push({ start, end });
    }
  }
  return new JsonLinesBody(new JsonLines(new JsonDocument(source, 'lines'), range, rows), badLines, respells);
};

function isJson(text: string): boolean {
  // A throw is slow, so lines that cannot be JSON are told by their first character.
  if (!/^[[{"\dtfn-]/.test(text)) return false;
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

class JsonLinesBody implements Body {
  readonly format = 'jsonl';
  readonly shape = 'list';
  readonly children: Children;
  #problems: SourceProblem[] | undefined;

  /** @param respells whether any line has numbers that the native parser would change */
  constructor(
    private readonly lines: JsonLines,
    private readonly badLines: readonly Range[],
    respells: boolean,
  ) {
    const { length } = lines.members;
    const at = (index: number): Node | undefined => (index < length ? new JsonNode(lines, index, respells) : undefined);
    this.children = { length, lineByLine: true, at };
  }

  get problems(): SourceProblem[] {
    this.#problems ??= this.badLines.slice(0, mostProblems).map((line, index) => {
      const { source } = this.lines;
      const { problem } = readJson(source.slice(line), source.nesting);
      const unlisted = index === mostProblems - 1 ? this.badLines.length - mostProblems : 0;
      const more = unlisted > 0 ? ` Bad lines below it are not listed; there are ${unlisted}.` : '';
      const detail = `This line is not one JSON value, so it is no row. ${problem?.detail ?? ''}${more}`;
      return { code: 'invalid', ...problem, detail, offset: line.start + (problem?.offset ?? 0) };
    });
    return this.#problems;
  }

  get problemsOutsideRows(): SourceProblem[] {
    return this.problems;
  }

  data(): Data[] {
    return this.lines.members.map((_, index) => (this.children.at(index) as Node).body.data());
  }

  setData(data: Data, known?: Origins): Splice[] {
    if (!Array.isArray(data)) throw refuse('The data of JSON Lines is a list, with a value for each line.');
    // A patch that replaces the whole list says nothing about its rows, so they are found by comparing.
    const origins = known?.root.path?.length === 0 ? known : new Origins(this);
    return rewriteJson(this.lines, data, origins.trace(data), (edits) => this.lines.changeRows(edits));
  }

  insert(index: number, children: readonly NewChild[]): Splice[] {
    requireFit('list', [], children);
    return this.lines.changeRows({ removed: [], inserted: [{ index, children }] });
  }

  remove(indexes: readonly number[]): Splice[] {
    return this.lines.changeRows({ removed: indexes, inserted: [] });
  }
}
