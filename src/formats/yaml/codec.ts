import { quote, WikiError } from '../../errors.js';
import { brokenBody } from '../broken.js';
import type { Data } from '../data.js';
import type { Body, Children, Codec, NewChild, Node, SourceProblem } from '../node.js';
import { type Range, replace, type Splice } from '../splice.js';
import { lazyChildren } from '../structured/children.js';
import { requireFit, requireNewKeys, rowHasNoName } from '../structured/rules.js';
import { normaliseContent, placeContent } from './content.js';
import { changeMembers, placeOf, setValue } from './edit.js';
import { columnOf, fitToPage, leadsLine, linesAfter } from './lines.js';
import { dropUnfitTag, isCompact, overwrite } from './overwrite.js';
import { type Document, parseYaml } from './parse.js';
import { parseReplacement } from './replacement.js';
import { printKey } from './scalars.js';
import { dataOf, type Entry, entriesOf, inheritedNames, type Value } from './tree.js';

/** YAML 1.2 under the core schema, with merge keys. */
export const parseYamlBody: Codec = (source, range) => {
  const parsed = parseYaml(source, range);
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
  #entries: Entry[] | undefined;
  #children: Children | undefined;

  /** @param override sets an inherited key in the record that inherits it */
  constructor(
    readonly document: Document,
    readonly value: Value,
    readonly reach: Reach,
    private readonly override?: (data: Data) => Splice[],
  ) {}

  get shape(): Value['shape'] {
    return this.value.shape;
  }

  get problems(): readonly SourceProblem[] {
    return this.value === this.document.root ? this.document.problems : [];
  }

  get entries(): Entry[] {
    this.#entries ??= entriesOf(this.value);
    return this.#entries;
  }

  get children(): Children {
    this.#children ??= lazyChildren(this.entries.length, (index) => new YamlNode(this, this.entries[index] as Entry));
    return this.#children;
  }

  /** Whether the text of its members is its own. */
  get ownsMembers(): boolean {
    return this.reach === 'own' && !this.value.target;
  }

  data(): Data {
    return dataOf(this.value);
  }

  setData(data: Data): Splice[] {
    if (this.override) return this.override(data);
    if (this.reach !== 'own') throw sharedText('This value');
    return fitToPage(this.document.source, setValue(this.document, this.value, this.data(), data, new Map()));
  }

  insert(index: number, children: readonly NewChild[]): Splice[] {
    if (!this.ownsMembers) throw sharedText('This value');
    const becomes = children[0]?.kind === 'row' ? 'list' : 'record';
    requireFit(this.shape === 'value' && this.data() === null ? becomes : this.shape, this.entries, children);
    return this.addMembers(children, this.entries[index]?.position);
  }

  addMembers(children: readonly NewChild[], position = this.value.members.length): Splice[] {
    const inserted = [{ index: position, children }];
    return fitToPage(this.document.source, changeMembers(this.document, this.value, { removed: [], inserted }));
  }

  remove(indexes: readonly number[]): Splice[] {
    const entries = indexes.map((index) => this.entries[index] as Entry);
    const shared = entries.find((entry) => entry.inherited || !this.ownsMembers);
    if (shared) throw sharedText(shared.name ? `The key ${quote(shared.name)}` : 'This element');
    const inherited = inheritedNames(this.value);
    const override = entries.find(({ name }) => inherited.has(name));
    if (override) throw stillInherited(override.name);
    const removed = entries.map((entry) => entry.position).sort((a, b) => a - b);
    return fitToPage(this.document.source, changeMembers(this.document, this.value, { removed, inserted: [] }));
  }
}

class YamlNode implements Node {
  readonly kind: 'field' | 'row';
  readonly name: string;
  readonly body: YamlBody;

  constructor(
    private readonly parent: YamlBody,
    private readonly entry: Entry,
  ) {
    const reach = !parent.ownsMembers ? 'borrowed' : entry.inherited ? 'inherited' : 'own';
    const override = reach === 'inherited' ? (data: Data) => this.#override({ data }) : undefined;
    this.kind = parent.shape === 'record' ? 'field' : 'row';
    this.name = entry.name;
    this.body = new YamlBody(parent.document, entry.member.value, reach, override);
  }

  /** In a block collection, whole lines, but for a dash that the first of them shares. */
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

  normaliseContent(text: string): string {
    return normaliseContent(text);
  }

  setContent(text: string): Splice[] {
    const { document, value, reach } = this.body;
    const { source } = document;
    const stored = source.slice(this.content);
    if (text === stored) return [];
    if (reach === 'inherited') return this.#override({ content: text });
    if (reach === 'borrowed') throw sharedText('This value');

    const content = parseReplacement(source, value, stored, text);
    const column =
      value.style === 'block' && content.root.shape === value.shape ? columnOf(source, value.start) : undefined;
    const written = placeContent(content, placeOf(document, value, this.content), column);
    // Under `!!str`, any scalar is a string.
    const staysString = typeof value.scalar === 'string' && content.root.shape === 'value';
    const untagging = dropUnfitTag(source, value, staysString ? '' : dataOf(content.root));
    return fitToPage(source, [...untagging, ...overwrite(source, value, written, this.content)]);
  }

  rename(name: string): Splice[] {
    const { key, value } = this.entry.member;
    if (!key) throw rowHasNoName();
    if (name === this.name) return [];
    if (this.body.reach !== 'own') throw sharedText(`The key ${quote(this.name)}`);
    requireNewKeys(this.parent.entries, [name]);
    const { source } = this.parent.document;
    const text = printKey(name, value.slot.kind === 'flow', source.slice(key));
    // Only a quoted key may have its value touch the colon.
    const touches = /^:[^\s,[\]{}]/.test(source.text.slice(key.end, key.end + 2)) && !/["']$/.test(text);
    return [replace(key, touches ? JSON.stringify(name) : text)];
  }

  #override(value: { data: Data } | { content: string }): Splice[] {
    return this.parent.addMembers([{ kind: 'field', name: this.name, ...value }]);
  }
}
