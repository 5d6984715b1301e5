import { type Data, type DataRecord, getKey, holds, isRecord } from '../../core/data.js';
import type { DataPath } from '../../core/data-path.js';
import type { NewChild } from '../../core/node.js';
import type { Origins } from '../../core/origins/origins.js';
import type { Splice } from '../../core/splice.js';
import {
  diffMembers,
  type Insertion,
  keepsStoredText,
  type MemberChanges,
  type MemberEdits,
  toChild,
  type Wanted,
  wantedMembers,
} from '../../structured/changes.js';
import { excerptOf, withoutAnchors } from '../print/excerpt.js';
import { anchorNamesIn, requireSoleAnchors } from '../read/aliases.js';
import type { Document } from '../read/parse-yaml.js';
import { inheritedNames, resolved, type Value, type YamlEntry, yamlEntriesOf } from '../syntax/tree.js';
import { changeMembers, extendAlias, renameKey, replaceValue } from './change-value.js';

/** A stored value, with its entries by key or position. */
interface Visited {
  readonly value: Value;
  readonly entry?: YamlEntry;
  /** Set if the way to it leads through an alias or a `<<`, so that its text belongs to an anchor. */
  readonly isShared: boolean;
  entries?: Map<string | number, YamlEntry>;
  readonly children: Map<string | number, Visited>;
}

/** Gives one value new data, touching only what differs. The text of each value inside it follows that value. */
export class YamlRewrite {
  readonly #top: Visited;
  /** The new data of the values set so far. An alias that is to get its anchor's new data stays an alias. */
  #plan = new Map<Value, Data>();

  /**
   * @param origins traced for the data that is to be written
   * @param isShared whether the value's text belongs to an anchor elsewhere
   */
  constructor(
    private readonly document: Document,
    value: Value,
    private readonly origins: Origins,
    isShared = false,
  ) {
    this.#top = { value, isShared, children: new Map() };
  }

  splicesFor(data: Data): Splice[] {
    const { value } = this.#top;
    const wanted = { name: '', data, origin: this.origins.root };
    if (wanted.origin.path?.length === 0) return this.#set(value, wanted);
    return replaceValue(this.document, value, this.#toChild(wanted, 'row'));
  }

  /** Makes the field that overrides the value, which is inherited under this name. */
  overrideFor(name: string, data: Data): NewChild {
    return this.#toChild({ name, data, origin: { members: this.origins.root.members } }, 'field');
  }

  #set(value: Value, wanted: Wanted): Splice[] {
    const { document, origins } = this;
    const { data } = wanted;
    if (keepsStoredText(wanted, origins)) return [];
    if (value.target && holds(this.#planned(value.target, wanted), data)) return [];
    this.#plan.set(value, data);
    const entries = yamlEntriesOf(value);
    const changes = diffMembers(entries, wanted, origins);
    // An alias of a record that loses no key stays tied to its anchor, through `<<`.
    if (changes && value.target && isRecord(data) && changes.removed.length === 0) {
      const overrides = changes.changed.filter((field) => !this.#follows(entries[field.index] as YamlEntry, field));
      const added = changes.inserted.flatMap(({ children }) => children);
      if (added.length > 0 || overrides.length < entries.length) {
        const children = [
          ...overrides.map((field) => this.#override(field)),
          ...added.map((field) => this.#toChild(field, 'field')),
        ];
        return children.length > 0 ? extendAlias(document, value, children) : [];
      }
    }
    if (!changes || value.target) {
      return replaceValue(
        document,
        value,
        this.#toChild({ ...wanted, origin: { members: wanted.origin.members } }, 'row'),
      );
    }

    // The members are written in their new order, so that an anchor's new value is known by the time of its aliases.
    const kind = value.shape === 'list' ? 'row' : 'field';
    const inner: Splice[][] = [];
    const inserted: Insertion[] = [];
    for (const step of [...changes.inserted, ...changes.changed].sort((a, b) => a.index - b.index)) {
      if ('children' in step) {
        inserted.push({ index: step.index, children: step.children.map((child) => this.#toChild(child, kind)) });
        continue;
      }
      const { member, name, inherited } = entries[step.index] as YamlEntry;
      if (inherited) continue;
      if (step.name !== name) inner.push([renameKey(document.source, member, step.name)]);
      inner.push(this.#set(member.value, step));
    }
    const hasMerge = value.members.some((member) => member.merges);
    const edits = hasMerge ? this.#withMerges(value, entries, changes, wanted, inserted) : { ...changes, inserted };
    return changeMembers(document, value, edits, inner.flat());
  }

  /** What an anchored value holds once this edit is made. */
  #planned(target: Value, alias: Wanted): Data | undefined {
    return this.#plan.has(target) ? this.#plan.get(target) : this.origins.storedAt(alias.origin.path);
  }

  /** Whether an inherited key gets its wanted value from the anchor, with nothing written here. */
  #follows(entry: YamlEntry, wanted: Wanted): boolean {
    return holds(this.#planned(entry.member.value, wanted), wanted.data);
  }

  /**
   * The changes to the members of a record that has a `<<`. An inherited key changes by being overridden. It can only
   * go if the `<<` does, and then the other inherited keys are written out.
   */
  #withMerges(
    value: Value,
    entries: readonly YamlEntry[],
    changes: MemberChanges,
    wanted: Wanted,
    added: Insertion[],
  ): MemberEdits {
    const { members } = value;
    const dissolves = [...inheritedNames(value)].some((name) => getKey(wanted.data as DataRecord, name) === undefined);
    const fields = new Map(wantedMembers(wanted).map((field) => [field.name, field]));
    const gone = new Set(changes.removed);
    const changed = new Set(changes.changed.map(({ index }) => index));
    const overrides = entries.flatMap((entry, index): NewChild[] => {
      const field = fields.get(entry.name);
      if (!entry.inherited || !field || gone.has(index)) return [];
      return dissolves || (changed.has(index) && !this.#follows(entry, field)) ? [this.#override(field)] : [];
    });
    const ownPositions = (indexes: Iterable<number>): Set<number> =>
      new Set(
        [...indexes]
          .map((index) => entries[index] as YamlEntry)
          .filter(({ inherited }) => !inherited)
          .map(({ position }) => position),
      );
    const removed = ownPositions(gone);
    return {
      removed: [...members.keys()].filter((index) => (members[index]?.merges ? dissolves : removed.has(index))),
      moved: ownPositions(changes.moved ?? []),
      inserted: [{ index: members.length, children: [...overrides, ...added.flatMap(({ children }) => children)] }],
    };
  }

  /** A new scalar takes nothing from the inherited one. A collection keeps the text of what stays the same in it. */
  #override(field: Wanted): NewChild {
    const isNewScalar = !field.origin.members && !keepsStoredText(field, this.origins);
    return isNewScalar ? { kind: 'field', name: field.name, data: field.data } : this.#toChild(field, 'field');
  }

  #toChild(wanted: Wanted, kind: 'row' | 'field'): NewChild & { data: Data } {
    return toChild(wanted, kind, (stored) => this.#excerpt(stored));
  }

  /** The text of the stored value that a wanted one comes from, edited to hold the wanted data. */
  #excerpt(wanted: Wanted): NewChild['original'] {
    const { document } = this;
    const { value, entry, isShared } = this.#visit(wanted.origin.path ?? []);
    // The value being written has no key or dash to copy, so a copy of it is made member by member.
    if (!entry) return undefined;
    const isCopy = isShared || wanted.origin.copied;
    if (!isCopy && entry.holder.style !== 'stream') {
      requireSoleAnchors(document, anchorNamesIn(document.source, value), value, 1);
    }
    const plan = this.#plan;
    if (isCopy) this.#plan = new Map();
    const splices = this.#set(value, wanted);
    this.#plan = plan;
    const text = excerptOf(document, entry.holder, entry.index, { splices, withCommentsAbove: !isShared });
    return { format: 'yaml', outer: isCopy ? withoutAnchors(text) : text };
  }

  #visit(path: DataPath): Visited {
    return path.reduce((parent: Visited, key) => {
      const known = parent.children.get(key);
      if (known) return known;
      const isList = resolved(parent.value).shape === 'list';
      parent.entries ??= new Map(
        yamlEntriesOf(parent.value).map((entry, index) => [isList ? index : entry.name, entry]),
      );
      const entry = parent.entries.get(key) as YamlEntry;
      const isShared = parent.isShared || entry.inherited || parent.value.target !== undefined;
      const child = { value: entry.member.value, entry, isShared, children: new Map() };
      parent.children.set(key, child);
      return child;
    }, this.#top);
  }
}
