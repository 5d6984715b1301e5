import { brokenBody } from '../core/broken-body.js';
import type { Data } from '../core/data.js';
import type { Body, Children, Codec, NewChild, Node, SourceProblem } from '../core/node.js';
import { Origins } from '../core/origins/origins.js';
import { type Range, replace, type Splice } from '../core/splice.js';
import { editsForMove } from '../structured/changes.js';
import { lazyChildren } from '../structured/children.js';
import { withPageLineEnds } from '../structured/line-ends.js';
import { requireFit, requireNewKeys, rowHasNoName, withoutIndentation } from '../structured/rules.js';
import { changeJsonMembers, jsonExcerptOf, printMembers, requireValue } from './change-members.js';
import { printJsonValue } from './json-layout.js';
import { JsonValue } from './json-value.js';
import { parseExactly, readJson } from './read-json.js';
import { rewriteJson } from './rewrite-json.js';
import { type JsonMember, skipSpace, skipSpaceBack, survey } from './scan-members.js';

/** Strict JSON. The native parser judges the text; ranges are found only for the collections that are entered. */
export const parseJsonBody: Codec = (source, range) => {
  const text = source.slice(range);
  const first = skipSpace(text, 0);
  if (first === text.length) return emptyBody(new JsonValue(source, range.start, range.end, ''));
  const reading = readJson(text, source.nesting);
  if (reading.problem) return brokenBody('json', { ...reading.problem, offset: range.start + reading.problem.offset });
  const indent = text.slice(text.lastIndexOf('\n', first) + 1, first);
  const value = new JsonValue(source, range.start + first, range.start + skipSpaceBack(text, text.length), indent);
  return new JsonBody(value, reading.respelled.length > 0);
};

const noProblems: readonly SourceProblem[] = [];

class JsonBody implements Body {
  readonly format = 'json';
  readonly problems = noProblems;
  #children: Children | undefined;

  /** @param respells whether the document has numbers that the native parser would change */
  constructor(
    private readonly value: JsonValue,
    private readonly respells: boolean,
  ) {}

  get shape(): 'record' | 'list' | 'value' {
    return this.value.shape;
  }

  get children(): Children {
    this.#children ??= lazyChildren(this.value.members.length, (at) => new JsonNode(this.value, at, this.respells));
    return this.#children;
  }

  data(): Data {
    const { source } = this.value;
    const text = source.slice(this.value);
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
    return changeJsonMembers(this.value, { removed: indexes, inserted: [] });
  }

  #fit(splices: Splice[]): Splice[] {
    return withPageLineEnds(this.value.source, splices);
  }
}

class JsonNode implements Node {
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

  excerpt(): string {
    return jsonExcerptOf(this.parent, this.index);
  }

  normaliseContent(text: string): string {
    return withoutIndentation(text);
  }

  setContent(text: string): Splice[] {
    const { source } = this.parent;
    if (text === source.slice(this.content)) return [];
    return withPageLineEnds(source, [replace(this.content, requireValue(text, source.nesting))]);
  }

  rename(name: string): Splice[] {
    if (this.kind === 'row') throw rowHasNoName();
    if (name === this.name) return [];
    requireNewKeys(this.parent.members, [name]);
    return [replace({ start: this.#member.start, end: this.#member.keyEnd }, JSON.stringify(name))];
  }
}

/** Blank text is not JSON, but it is where a new document starts, so it can be written to. */
function emptyBody(blank: JsonValue): Body {
  const write = (text: string): Splice[] => withPageLineEnds(blank.source, [replace(blank, `${text}\n`)]);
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
