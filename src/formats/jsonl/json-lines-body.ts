import { finish } from '../core/chunks/steps.js';
import { conflictsIn, isMarkerLine } from '../core/conflict-markers.js';
import type { Data } from '../core/data.js';
import type { Body, Children, Codec, NewChild, Node, SourceProblem } from '../core/node.js';
import { Origins } from '../core/origins/origins.js';
import type { Splice } from '../core/splice.js';
import { refuse } from '../core/text-value.js';
import { JsonNode } from '../json/json-body.js';
import { JsonDocument } from '../json/json-document.js';
import { readJson } from '../json/read-json.js';
import { rewriteJson } from '../json/rewrite-json.js';
import { isJoined } from '../structured/joined-list.js';
import { requireFit } from '../structured/rules.js';
import { JsonLines } from './json-lines.js';
import { badLinesIn, type JsonLinesChunk, readJsonLinesChunks, rowsIn } from './json-lines-chunks.js';

/** A file that is not JSON Lines at all would otherwise have a problem for each of its lines. */
const mostProblems = 100;

export const parseJsonLines: Codec = (source, range) => {
  const chunks = finish(readJsonLinesChunks(source, range));
  return new JsonLinesBody(new JsonLines(new JsonDocument(source, 'lines'), range, rowsIn(chunks)), chunks);
};

class JsonLinesBody implements Body {
  readonly format = 'jsonl';
  readonly shape = 'list';
  readonly children: Children;
  #problems: SourceProblem[] | undefined;

  constructor(
    private readonly lines: JsonLines,
    private readonly chunks: readonly JsonLinesChunk[],
  ) {
    const { members } = lines;
    const { length } = members;
    const respells = chunks.some(({ parsed }) => parsed.respells);
    const at = (index: number): Node | undefined => (index < length ? new JsonNode(lines, index, respells) : undefined);
    this.children = { length, lineByLine: true, groups: isJoined(members) ? members.pieces : undefined, at };
  }

  get problems(): SourceProblem[] {
    if (this.#problems) return this.#problems;
    const { source } = this.lines;
    const hasConflicts = conflictsIn(source).length > 0;
    const badLines = badLinesIn(this.chunks).filter((line) => !hasConflicts || !isMarkerLine(source.slice(line)));
    this.#problems = badLines.slice(0, mostProblems).map((line, index) => {
      const { problem } = readJson(source.slice(line), source.nesting);
      const unlisted = index === mostProblems - 1 ? badLines.length - mostProblems : 0;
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
    return Array.from({ length: this.children.length }, (_, index) => (this.children.at(index) as Node).body.data());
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
