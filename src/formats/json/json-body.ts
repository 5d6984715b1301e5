import { brokenBody } from '../core/broken-body.js';
import { finish } from '../core/chunks/steps.js';
import type { Data } from '../core/data.js';
import { insertLines } from '../core/line-edits.js';
import type { Body, Children, NewChild, Node, SourceProblem } from '../core/node.js';
import { Origins } from '../core/origins/origins.js';
import type { Source } from '../core/source.js';
import { type Range, replace, type Splice } from '../core/splice.js';
import { editsForMove } from '../structured/changes.js';
import { lazyChildren } from '../structured/children.js';
import { fewMembers } from '../structured/joined-list.js';
import { requireFit, requireNewKeys, rowHasNoName, withoutIndentation } from '../structured/rules.js';
import { changeJsonMembers, printMembers, requireValue } from './change-members.js';
import { jsonExcerptOf } from './excerpt.js';
import { jsonChunkLength, readJsonChunks } from './json-chunks.js';
import { JsonDocument, onOneLine } from './json-document.js';
import { indentAfter, printJsonValue } from './json-layout.js';
import { JsonValue } from './json-value.js';
import { commentedMember } from './member-comments.js';
import { parseExactly, readJson } from './read-json.js';
import { rewriteJson } from './rewrite-json.js';
import { type JsonMember, skipSpace, skipSpaceBack, survey } from './scan-members.js';

/** Strict JSON. The native parser judges the text; ranges are found only for the collections that are entered. */
export function parseJsonBody(source: Source, range: Range, chunkLength = jsonChunkLength): Body {
  const chunks = finish(readJsonChunks(source, range, chunkLength));
  return parseDocument(new JsonDocument(source, 'strict', chunks), range);
}

/** A whole page of JSON in which comments and trailing commas are allowed. */
export const parseCommentedJson = (source: Source): Body =>
  parseDocument(new JsonDocument(source, 'commented'), source.whole);

function parseDocument(document: JsonDocument, range: Range): Body {
  const text = document.code.slice(range.start, range.end);
  const first = skipSpace(text, 0);
  if (first === text.length) return emptyBody(document, range);
  const reading = document.chunks ? undefined : readJson(text, document.source.nesting);
  if (reading?.problem) {
    const offset = range.start + reading.problem.offset;
    const isOpenComment = document.dialect === 'commented' && document.code.startsWith('/*', offset);
    const detail = isOpenComment ? 'A comment is not closed. Add the */.' : reading.problem.detail;
    return brokenBody('json', { ...reading.problem, detail, offset });
  }
  const indent = indentAfter(`\n${text.slice(0, first)}`) ?? '';
  const value = new JsonValue(document, range.start + first, range.start + skipSpaceBack(text, text.length), indent);
  const respells = reading ? reading.respelled.length > 0 : document.chunks?.some(({ parsed }) => parsed.respells);
  const isShort = text.length < 2 * jsonChunkLength;
  return new JsonBody(value, respells === true, isShort && !respells ? reading?.native : undefined);
}

/** Makes the text of splices fit the places where they land. */
const fitted = (document: JsonDocument, splices: readonly Splice[]): Splice[] =>
  splices.map((splice) => replace(splice, document.fit(splice.text, splice.start)));

const noProblems: readonly SourceProblem[] = [];

class JsonBody implements Body {
  readonly format = 'json';
  readonly problems = noProblems;
  #children: Children | undefined;

  /**
   * @param respells whether the document has numbers that the native parser would change
   * @param spareData what the check of the text has parsed anyway. The first caller of `data` is given it.
   */
  constructor(
    private readonly value: JsonValue,
    private readonly respells: boolean,
    private spareData?: Data,
  ) {}

  get shape(): 'record' | 'list' | 'value' {
    return this.value.shape;
  }

  get children(): Children {
    this.#children ??= lazyChildren(
      this.value.members,
      this.shape,
      (at) => new JsonNode(this.value, at, this.respells),
      fewMembers,
    );
    return this.#children;
  }

  data(): Data {
    const { spareData } = this;
    this.spareData = undefined;
    if (spareData !== undefined) return spareData;
    const { source, document, start, end } = this.value;
    const text = document.code.slice(start, end);
    return parseExactly(text, this.respells ? survey(text, source.nesting).respelled : []);
  }

  setData(data: Data, origins = new Origins(this)): Splice[] {
    return this.#fit(rewriteJson(this.value, data, origins.trace(data)));
  }

  insert(index: number, children: readonly NewChild[]): Splice[] {
    requireFit(this.shape, this.value.members, children);
    return this.#fit(changeJsonMembers(this.value, { removed: [], inserted: [{ index, children }] }));
  }

  move(from: number, index: number): Splice[] {
    const node = this.children.at(from) as JsonNode;
    const original = { format: this.format, outer: node.excerpt() } as const;
    const child = { kind: node.kind, name: node.name, data: node.body.data(), original };
    return this.#fit(changeJsonMembers(this.value, editsForMove(from, index, child)));
  }

  remove(indexes: readonly number[]): Splice[] {
    return this.#fit(changeJsonMembers(this.value, { removed: indexes, inserted: [] }));
  }

  #fit(splices: Splice[]): Splice[] {
    return fitted(this.value.document, splices);
  }
}

export class JsonNode implements Node {
  readonly body: Body;
  readonly content: Range;
  readonly #member: JsonMember;

  constructor(
    private readonly parent: JsonValue,
    private readonly index: number,
    respells: boolean,
  ) {
    const value = parent.valueAt(index);
    this.#member = parent.members[index] as JsonMember;
    this.content = { start: value.start, end: value.end };
    this.body = new JsonBody(value, respells);
  }

  get kind(): 'field' | 'row' {
    return this.parent.shape === 'record' ? 'field' : 'row';
  }

  get name(): string {
    return this.#member.name;
  }

  get outer(): Range {
    return { start: this.#member.start, end: this.#member.end };
  }

  get annotationCount(): number {
    const { document } = this.parent;
    return document.dialect === 'commented' ? document.commentsIn(commentedMember(this.parent, this.index)).length : 0;
  }

  get isAnnotated(): boolean {
    return this.annotationCount > 0;
  }

  excerpt(): string {
    return jsonExcerptOf(this.parent, this.index);
  }

  normaliseContent(text: string): string {
    return withoutIndentation(this.parent.document.dialect === 'lines' ? onOneLine(text) : text);
  }

  setContent(text: string): Splice[] {
    const { source, document } = this.parent;
    if (text === source.slice(this.content)) return [];
    return fitted(document, [replace(this.content, requireValue(text, document))]);
  }

  rename(name: string): Splice[] {
    if (this.kind === 'row') throw rowHasNoName();
    if (name === this.name) return [];
    requireNewKeys(this.parent.members, [name]);
    return [replace({ start: this.#member.start, end: this.#member.keyEnd }, JSON.stringify(name))];
  }
}

/** Blank text is not JSON, but it is where a new document starts, so it can be written to. */
function emptyBody(document: JsonDocument, range: Range): Body {
  const blank = new JsonValue(document, range.start, range.end, '');
  const hasComments = document.commentsIn(range).length > 0;
  const write = (text: string): Splice[] =>
    hasComments ? [insertLines(document.source, range.end, text)] : fitted(document, [replace(range, `${text}\n`)]);
  return {
    format: 'json',
    shape: 'value',
    children: [],
    problems: [{ code: 'invalid', detail: 'There is no JSON value. Write one, such as {}.', offset: blank.start }],
    data: () => null,
    setData: (data) => write(printJsonValue(data, blank.layout, '')),
    insert(_index, children) {
      const keyed = children[0]?.kind !== 'row';
      requireFit(keyed ? 'record' : 'list', [], children);
      return write(printMembers(keyed, children, blank));
    },
    remove: () => [],
  };
}
