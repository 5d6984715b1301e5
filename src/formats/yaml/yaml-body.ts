import { quote, WikiError } from '../../errors.js';
import { brokenBody } from '../core/broken-body.js';
import { type Data, holds } from '../core/data.js';
import type { Body, Children, Codec, NewChild, Node, SourceProblem } from '../core/node.js';
import { Origins } from '../core/origins/origins.js';
import type { Range, Splice } from '../core/splice.js';
import { editsForMove } from '../structured/changes.js';
import { lazyChildren } from '../structured/children.js';
import { requireFit, requireNewKeys, rowHasNoName } from '../structured/rules.js';
import { parseYamlInChunks } from './chunks/join-yaml-chunks.js';
import { changeMembers, extendAlias, printTargetOf, renameKey } from './edit/change-value.js';
import { fitMembersToPage } from './edit/final-newline.js';
import { dropUnfitTag, overwrite } from './edit/overwrite.js';
import { YamlRewrite } from './edit/yaml-rewrite.js';
import { countAnnotations, excerptOf, hasSpecialSpelling } from './print/excerpt.js';
import { MovedMember } from './print/moved-member.js';
import { parseReplacement } from './print/parse-replacement.js';
import { normaliseContent, placeContent } from './print/place-content.js';
import { aliasTargetsIn, anchorNamesIn, requireSoleAnchors } from './read/aliases.js';
import type { Document } from './read/parse-yaml.js';
import { columnOf, fitToPage, isCompact, leadsLine, linesAfter } from './syntax/lines.js';
import { dataOf, inheritedNames, type Value, type YamlEntry, yamlEntriesOf } from './syntax/tree.js';

/** YAML 1.2 under the core schema, with merge keys. */
export const parseYamlBody: Codec = (source, range) => {
  const parsed = parseYamlInChunks(source, range);
  return 'code' in parsed ? brokenBody('yaml', parsed) : new YamlBody(parsed, parsed.root, 'own');
};

/**
 * How a value was reached. An `inherited` key can be overridden in its record; what is `borrowed` lies inside an alias
 * or an inherited key, so its text belongs to the anchor.
 */
type Reach = 'own' | 'inherited' | 'borrowed';

const sharedText = (what: string): WikiError =>
  new WikiError(
    'unrepresentable',
    `${what} comes from an anchor, through an alias or a << key. Set or update the value that holds that alias or key, or write the anchor with part=outer.`,
  );

const stillInherited = (name: string): WikiError =>
  new WikiError(
    'unrepresentable',
    `The key ${quote(name)} would still be inherited through <<. To drop only this override, write it empty with part=outer.`,
  );

class YamlBody implements Body {
  readonly format = 'yaml';
  #entries: readonly YamlEntry[] | undefined;
  #children: Children | undefined;

  /** @param override sets an inherited key in the record that inherits it */
  constructor(
    readonly document: Document,
    readonly value: Value,
    readonly reach: Reach,
    private readonly override?: (rewrite: YamlRewrite, data: Data) => Splice[],
  ) {}

  get shape(): Value['shape'] {
    return this.value.shape;
  }

  get problems(): readonly SourceProblem[] {
    return this.value === this.document.root ? this.document.problems : [];
  }

  get entries(): readonly YamlEntry[] {
    this.#entries ??= yamlEntriesOf(this.value);
    return this.#entries;
  }

  get children(): Children {
    this.#children ??= lazyChildren(
      this.entries,
      this.shape,
      (index) => new YamlNode(this, this.entries[index] as YamlEntry),
    );
    return this.#children;
  }

  /** False if the members are written under an anchor elsewhere, and so cannot be edited here. */
  get ownsMembers(): boolean {
    return this.reach === 'own' && !this.value.target;
  }

  data(): Data {
    return dataOf(this.value);
  }

  get references(): string[] {
    return aliasTargetsIn(this.document, this.value);
  }

  setData(data: Data, origins = new Origins(this)): Splice[] {
    if (this.reach !== 'own' && holds(this.data(), data)) return [];
    if (this.reach === 'borrowed') throw sharedText('This value');
    const rewrite = new YamlRewrite(this.document, this.value, origins.trace(data), this.reach === 'inherited');
    return this.override?.(rewrite, data) ?? fitMembersToPage(this.document, rewrite.splicesFor(data));
  }

  insert(index: number, children: readonly NewChild[]): Splice[] {
    const { document, value } = this;
    const extendsAlias =
      this.reach === 'own' && value.target && this.shape === 'record' && index >= this.entries.length;
    if (!this.ownsMembers && !extendsAlias) throw sharedText('This value');
    const anchors = children.flatMap((child) => MovedMember.of(child, document.source.nesting)?.anchorNames ?? []);
    requireSoleAnchors(document, anchors, value, 0);
    const becomes = children[0]?.kind === 'row' ? 'list' : 'record';
    requireFit(this.shape === 'value' && this.data() === null ? becomes : this.shape, this.entries, children);
    if (extendsAlias) return fitMembersToPage(document, extendAlias(document, value, children));
    return this.addMembers(children, this.entries[index]?.position);
  }

  addMembers(children: readonly NewChild[], position = this.value.members.length): Splice[] {
    const inserted = [{ index: position, children }];
    return fitMembersToPage(this.document, changeMembers(this.document, this.value, { removed: [], inserted }));
  }

  move(from: number, index: number): Splice[] {
    const { document, value } = this;
    const { name, member, position, inherited } = this.entries[from] as YamlEntry;
    if (inherited || !this.ownsMembers) throw sharedText(name ? `The key ${quote(name)}` : 'This element');
    requireSoleAnchors(document, anchorNamesIn(document.source, member.value), value, 1);
    const node = this.children.at(from) as YamlNode;
    const original = { format: this.format, outer: node.excerpt(true) } as const;
    const child = { kind: node.kind, name, data: node.body.data(), original };
    const edits = editsForMove(position, this.entries[index]?.position ?? value.members.length, child);
    return fitMembersToPage(document, changeMembers(document, value, edits));
  }

  remove(indexes: readonly number[], isMove = false): Splice[] {
    const entries = indexes.map((index) => this.entries[index] as YamlEntry);
    const shared = entries.find((entry) => entry.inherited || !this.ownsMembers);
    if (shared) throw sharedText(shared.name ? `The key ${quote(shared.name)}` : 'This element');
    const inherited = inheritedNames(this.value);
    const override = entries.find(({ name }) => inherited.has(name));
    if (override) throw stillInherited(override.name);
    const removed = entries.map((entry) => entry.position).sort((a, b) => a - b);
    const edits = { removed, moved: new Set(isMove ? removed : []), inserted: [] };
    return fitMembersToPage(this.document, changeMembers(this.document, this.value, edits));
  }
}

class YamlNode implements Node {
  readonly kind: 'field' | 'row';
  readonly name: string;
  readonly body: YamlBody;

  constructor(
    private readonly parent: YamlBody,
    private readonly entry: YamlEntry,
  ) {
    let reach: Reach = entry.inherited ? 'inherited' : 'own';
    if (!parent.ownsMembers) reach = 'borrowed';
    const override = (rewrite: YamlRewrite, data: Data): Splice[] =>
      parent.addMembers([rewrite.overrideFor(entry.name, data)]);
    this.kind = parent.shape === 'record' ? 'field' : 'row';
    this.name = entry.name;
    this.body = new YamlBody(parent.document, entry.member.value, reach, reach === 'inherited' ? override : undefined);
  }

  /** A member of a block collection has whole lines, less any outer dash on its first line. */
  get outer(): Range {
    const { source } = this.parent.document;
    const { start, end, value } = this.entry.member;
    if (value.slot.kind === 'flow') return { start, end };
    return { start: leadsLine(source, start) ? source.lineStart(start) : start, end: source.lineAt(end).next };
  }

  /** A block collection's content has the indentation of its first line, and the comments above and below it. */
  get content(): Range {
    const { source } = this.parent.document;
    const { value, end } = this.entry.member;
    if (value.style !== 'block') return { start: value.start, end: value.end };
    if (isCompact(source, value)) return { start: value.start, end };
    const lines = value.after === undefined ? [] : linesAfter(source, value.after);
    for (const line of lines) if (!source.isBlank(line)) return { start: line.start, end };
    return { start: source.lineStart(value.start), end };
  }

  get isAnnotated(): boolean {
    return this.annotationCount > 0;
  }

  get annotationCount(): number {
    return countAnnotations(this.excerpt(true));
  }

  get hasSpecialSpelling(): boolean {
    return hasSpecialSpelling(this.parent.document, this.entry.member);
  }

  excerpt(isMove: boolean): string {
    return excerptOf(this.parent.document, this.entry.holder, this.entry.index, { withCommentsAbove: isMove });
  }

  normaliseContent(text: string): string {
    return normaliseContent(text);
  }

  setContent(text: string): Splice[] {
    const { document, value, reach } = this.body;
    const { source } = document;
    const stored = source.slice(this.content);
    if (text === stored) return [];
    if (reach === 'inherited') return this.parent.addMembers([{ kind: 'field', name: this.name, content: text }]);
    if (reach === 'borrowed') throw sharedText('This value');

    const content = parseReplacement(source, value, stored, text);
    const column =
      value.style === 'block' && content.root.shape === value.shape ? columnOf(source, value.start) : undefined;
    const written = placeContent(content, printTargetOf(document, value, this.content), column);
    // Under `!!str`, any scalar is a string.
    const staysString = typeof value.scalar === 'string' && content.root.shape === 'value';
    const untagging = dropUnfitTag(source, value, staysString ? '' : dataOf(content.root));
    return fitToPage(source, [...untagging, ...overwrite(source, value, written, this.content)]);
  }

  rename(name: string): Splice[] {
    if (!this.entry.member.key) throw rowHasNoName();
    if (name === this.name) return [];
    if (this.body.reach !== 'own') throw sharedText(`The key ${quote(this.name)}`);
    requireNewKeys(this.parent.entries, [name]);
    return [renameKey(this.parent.document.source, this.entry.member, name)];
  }
}
