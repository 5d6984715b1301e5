import { quote } from '../../errors.js';
import { brokenBody } from '../core/broken-body.js';
import type { Data } from '../core/data.js';
import { replaceLines } from '../core/line-edits.js';
import {
  type Body,
  type Children,
  type Codec,
  isScattered,
  type NewChild,
  type Node,
  type SourceProblem,
} from '../core/node.js';
import { Origins } from '../core/origins/origins.js';
import { type Range, replace, type Splice } from '../core/splice.js';
import { refuse } from '../core/text-value.js';
import { lazyChildren } from '../structured/children.js';
import { withPageLineEnds } from '../structured/line-ends.js';
import { requireFit, requireNewKeys, rowHasNoName } from '../structured/rules.js';
import { parseTomlInChunks } from './chunks/join-toml-chunks.js';
import { rewriteToml } from './edit/rewrite-toml.js';
import { TomlEditor } from './edit/toml-editor.js';
import { draftOf, requireLines, requireOneValue } from './print/draft.js';
import { isBareString } from './print/print-toml-scalar.js';
import { tomlExcerptOf } from './print/toml-excerpt.js';
import { countCommentsOf, extentOfEntry, partsOf } from './read/entry-lines.js';
import { firstEntryOf, isBracketed, shapeOf, type TomlDocument, type TomlValue, tomlDataOf } from './read/tree.js';

export const parseTomlBody: Codec = (source, range) => {
  const parsed = parseTomlInChunks(source, range);
  return 'code' in parsed ? brokenBody('toml', parsed) : new TomlBody(parsed, parsed.root);
};

const noProblems: readonly SourceProblem[] = [];

class TomlBody implements Body {
  readonly format = 'toml';
  readonly problems = noProblems;
  #children: Children | undefined;

  constructor(
    private readonly document: TomlDocument,
    private readonly value: TomlValue,
  ) {}

  get shape(): 'record' | 'list' | 'value' {
    return shapeOf(this.value);
  }

  get children(): Children {
    const { members, positions } = this.value;
    this.#children ??= {
      ...lazyChildren(members, this.shape, (index) => new TomlNode(this.document, this.#memberAt(index))),
      positionOfName: positions && ((name) => positions.get(name)),
    };
    return this.#children;
  }

  data(): Data {
    return tomlDataOf(this.value);
  }

  setData(data: Data, origins = new Origins(this)): Splice[] {
    return rewriteToml(this.document, this.value, data, origins.trace(data));
  }

  placeFor(child: NewChild): number {
    if (this.shape !== 'record' || child.kind !== 'field') return this.value.members.length;
    return new TomlEditor(this.document).placeFor(this.value, draftOf(child, this.document));
  }

  insert(index: number, children: readonly NewChild[], asked?: 'before' | 'after'): Splice[] {
    requireFit(this.shape, this.value.members, children);
    const editor = new TomlEditor(this.document);
    const drafts = children.map((child) => draftOf(child, this.document));
    editor.insert(this.value, drafts, asked || this.shape === 'list' ? { index, side: asked } : undefined);
    return editor.splices();
  }

  move(from: number, index: number): Splice[] {
    const { document, value } = this;
    const member = this.#memberAt(from);
    const original = { format: this.format, outer: tomlExcerptOf(document, member, true) };
    const draft = draftOf({ kind: 'field', name: member.name, data: tomlDataOf(member), original }, document);
    const editor = new TomlEditor(document);
    editor.remove(member, true);
    editor.insert(value, [draft], { index, side: index > from ? 'after' : 'before' });
    return editor.splices();
  }

  remove(indexes: readonly number[], isMove = false): Splice[] {
    const editor = new TomlEditor(this.document);
    if (indexes.length === this.value.members.length) editor.empty(this.value, () => isMove);
    else for (const index of indexes) editor.remove(this.#memberAt(index), isMove);
    return editor.splices();
  }

  #memberAt(index: number): TomlValue {
    return this.value.members[index] as TomlValue;
  }
}

class TomlNode implements Node {
  readonly body: Body;
  #outerParts: Range[] | undefined;

  constructor(
    private readonly document: TomlDocument,
    private readonly value: TomlValue,
  ) {
    this.body = new TomlBody(document, value);
  }

  get kind(): 'field' | 'row' {
    return this.value.parent?.positions ? 'field' : 'row';
  }

  get name(): string {
    return this.value.name;
  }

  get outer(): Range {
    return spanOf(this.#wholeParts());
  }

  get content(): Range {
    return this.value.text ?? spanOf(this.parts ?? []);
  }

  /** A table's content is all its entries, less the header with which it starts. */
  get parts(): Range[] | undefined {
    const { document, value } = this;
    if (value.text) return undefined;
    const parts = this.#wholeParts();
    if (value.header !== firstEntryOf(value)) return parts;
    return parts.with(0, { start: extentOfEntry(document, value.header).end, end: (parts[0] as Range).end });
  }

  get isAnnotated(): boolean {
    return this.annotationCount > 0;
  }

  get annotationCount(): number {
    return countCommentsOf(this.document, this.value);
  }

  get hasSpecialSpelling(): boolean {
    const { form, text } = this.value;
    return form === 'scalar' && text !== undefined && isBareString(this.document.source.slice(text));
  }

  excerpt(isMove: boolean): string {
    return tomlExcerptOf(this.document, this.value, isMove);
  }

  normaliseContent(text: string): string {
    return text.trim();
  }

  setContent(text: string): Splice[] {
    const { document, value, content, parts } = this;
    const { source } = document;
    if (!parts) {
      requireOneValue(text, document);
      return withPageLineEnds(source, [replace(content, text.trim())]);
    }
    if (isScattered(this) || isBracketed(firstEntryOf(value))) {
      const subject = this.kind === 'row' ? 'This row' : quote(this.name);
      throw refuse(
        `${subject} is not written as one run of lines. Set or update its data, or the content of its parts.`,
      );
    }
    const lines = requireLines(text, document);
    return replaceLines(source, content, source.startsLine(content.end) ? lines : text);
  }

  rename(name: string): Splice[] {
    if (this.kind === 'row') throw rowHasNoName();
    if (name === this.name) return [];
    requireNewKeys(this.value.parent?.members ?? [], [name]);
    const editor = new TomlEditor(this.document);
    editor.rename(this.value, name);
    return editor.splices();
  }

  #wholeParts(): Range[] {
    this.#outerParts ??= partsOf(this.document, this.value);
    return this.#outerParts;
  }
}

const spanOf = (parts: readonly Range[]): Range => ({ start: parts[0]?.start ?? 0, end: parts.at(-1)?.end ?? 0 });
