import { quote } from '../../errors.js';
import { type Data, type DataRecord, getKey, holds, scalarText, setKey } from '../core/data.js';
import { Origins, type ValueOrigin } from '../core/origins/origins.js';
import type { Splice } from '../core/splice.js';
import { refuse, toRecord } from '../core/text-value.js';
import type { FrontMatter } from './front-matter.js';
import type { InlineField } from './inline-field.js';

/** What it takes to give a record new data. */
export interface RecordChanges {
  readonly splices: readonly Splice[];
  readonly removed: readonly InlineField[];
  /** The keys and values of new `key:: value` lines. */
  readonly added: readonly (readonly [key: string, value: string])[];
}

/** The data of a page or section: its front matter, and the `key:: value` fields anywhere in it. */
export class MarkdownRecord {
  /** Of fields with one key, the last counts. */
  readonly #fieldsByKey: ReadonlyMap<string, InlineField>;

  /** @param frontMatter undefined for a section, which cannot have any */
  constructor(
    private readonly frontMatter: FrontMatter | undefined,
    private readonly fields: readonly InlineField[],
  ) {
    this.#fieldsByKey = new Map(fields.map((field) => [field.name, field]));
  }

  data(): DataRecord {
    const record = this.frontMatter?.data() ?? {};
    for (const [key, { value }] of this.#fieldsByKey) setKey<Data>(record, key, value);
    return record;
  }

  normalise(data: Data): DataRecord {
    const record: DataRecord = {};
    for (const [key, value] of Object.entries(toRecord(data, 'Markdown'))) {
      const isTyped = this.frontMatter && !this.#fieldsByKey.has(key);
      setKey<Data>(record, key, isTyped ? value : inlineText(key, value));
    }
    return record;
  }

  /** A key keeps its place. A new one goes into the front matter, if this is a page. */
  changesFor(data: Data, origins: Origins | undefined): RecordChanges {
    const wanted = this.normalise(data);
    const splices = this.#changeFrontMatter(wanted, origins);
    const added: [string, string][] = [];
    for (const [key, value] of Object.entries(wanted)) {
      const field = this.#fieldsByKey.get(key);
      if (field && field.value !== value) splices.push(...field.setContent(value as string));
      if (!field && !this.frontMatter) added.push([key, value as string]);
    }
    return { splices, added, removed: this.fields.filter(({ name }) => !Object.hasOwn(wanted, name)) };
  }

  #changeFrontMatter(wanted: DataRecord, origins: Origins | undefined): Splice[] {
    const { frontMatter } = this;
    if (!frontMatter) return [];
    const stored = frontMatter.data();
    const share: DataRecord = {};
    for (const [key, value] of Object.entries(wanted)) {
      // A key of the front matter that a later field hides is left as it is.
      const kept = this.#fieldsByKey.has(key) ? getKey(stored, key) : value;
      if (kept !== undefined) setKey(share, key, kept);
    }
    if (!origins?.root.members || !frontMatter.yaml) return holds(stored, share) ? [] : frontMatter.setData(share);

    const ownOrigins = new Origins(frontMatter.yaml);
    ownOrigins.root = this.#withinFrontMatter(origins.root);
    const { members } = ownOrigins.root;
    if (members instanceof Map) {
      for (const key of this.#fieldsByKey.keys()) {
        if (Object.hasOwn(share, key)) members.set(key, { path: [key] });
        else members.delete(key);
      }
    }
    return frontMatter.setData(share, ownOrigins);
  }

  /** To the front matter, a value that comes from a `key:: value` field is a new one. */
  #withinFrontMatter(origin: ValueOrigin): ValueOrigin {
    const { path: [key] = [], members } = origin;
    if (typeof key === 'string' && this.#fieldsByKey.has(key)) return {};
    if (!members) return { ...origin };
    if (Array.isArray(members)) return { ...origin, members: members.map((one) => this.#withinFrontMatter(one)) };
    return { ...origin, members: new Map([...members].map(([name, one]) => [name, this.#withinFrontMatter(one)])) };
  }
}

/** The text of a `key:: value` field that holds `data`. */
export function inlineText(key: string, data: Data): string {
  const text = scalarText(data);
  if (text !== undefined) return text;
  const advice = "Only the page's front matter holds lists and records.";
  throw refuse(`${quote(key)} is a "key:: value" field, whose value is one line of text. ${advice}`);
}
