import type { Steps } from '../../../formats/core/chunks/steps.js';
import { type Data, holds, isRecord } from '../../../formats/core/data.js';
import type { DataPath } from '../../../formats/core/data-path.js';
import type { Item } from '../../../items/index.js';
import { readInSlices } from '../../../memory/heap-guard.js';
import { attributes, type Fragment, type Html, html } from '../../../render/core/html.js';
import { wikiUrl } from '../../../render/core/item-urls.js';
import type { FieldDecor } from '../../../render/core/render-context.js';
import { dataHtml } from '../../../render/data/data-html.js';
import { columnPath, type NamedRow, type TableColumn, valueIn } from '../../../tables/index.js';
import { longestList } from '../item-controls.js';
import { nameWords } from '../item-words.js';
import { titleBeside } from '../table/forms/reference-picker.js';
import { actionUrl } from '../urls.js';
import type { Visit } from '../visit.js';
import type { ShownRecord } from './shown-record.js';

/** The field that is being edited. */
interface OpenField {
  readonly column: string;
  readonly form: Html;
}

/**
 * Fields that only other records have are offered too, unless they are so many that the records have little in common.
 */
const mostUndeclared = 8;
const mostTitles = 50;

/** The id of a field's Edit link. */
export const editLinkId = (column: string): string => `tb-edit-${Buffer.from(column).toString('base64url')}`;

/** A record, and a list of records, is edited through its parts. */
export const isOneValue = (value: Data | undefined): boolean =>
  !isRecord(value) && !(Array.isArray(value) && value.some(isRecord));

/** Decorates the fields of one record where its renderer draws them, and adds those that only its table knows. */
export class RecordFields {
  hasShownForm = false;
  /** In prose: where each field that counts starts. Of several with one name, that is the last. */
  readonly #starts = new Map<string, number>();
  /** The field after which those of the table are listed. */
  readonly #lastKey: string | undefined;
  readonly #columns: ReadonlyMap<string, TableColumn>;
  readonly #address: { resource: string; version: string };

  private constructor(
    private readonly canEdit: boolean,
    readonly record: ShownRecord,
    private readonly references: ReadonlyMap<string, Fragment>,
    private readonly open: OpenField | undefined,
    fields: readonly Item[],
  ) {
    const { item, data, tabled } = record;
    this.#address = { resource: item.resource, version: item.version };
    this.#columns = new Map(tabled?.columns.map((column) => [column.name, column]));
    for (const { name, node } of fields) this.#starts.set(name, node.outer.start);
    const ownFields = fields.filter(({ parent }) => parent?.kind === 'page');
    this.#lastKey = item.definition.prose
      ? (ownFields.at(-1) ?? fields.at(-1))?.name
      : Object.keys(data).slice(0, longestList).at(-1);
  }

  static async of(visit: Visit, record: ShownRecord, open?: OpenField): Promise<RecordFields> {
    const references = new Map<string, Fragment>();
    for (const [column, named] of record.tabled?.references ?? []) {
      if (named.length > 0) references.set(column, await referencesHtml(named, visit));
    }
    const fields = record.item.definition.prose ? await readInSlices(fieldsIn(record.item)) : [];
    return new RecordFields(visit.canEdit, record, references, open, fields);
  }

  get isEditing(): boolean {
    return this.open !== undefined;
  }

  readonly decor = (item: Item, inner: DataPath): FieldDecor | undefined => {
    if (this.#isSectionField(item)) return item.name === this.open?.column ? this.#valueDecor(item.name) : undefined;
    const path = this.#pathOf(item, inner);
    if (!path?.every((step) => typeof step === 'string')) return undefined;
    const { data } = this.record;
    const column = path.join('.');
    const value = valueIn(data, column);
    const following = path.length === 1 && column === this.#lastKey && this.#tableFields();
    // A key with a dot can hide a nested one, and a section can hide a definition. What is hidden gets no link.
    const isHidden =
      !holds(columnPath(data, column), [...path]) || (inner.length === 0 && !holds(value, item.body.data()));
    // A row's second column of one name has a numbered key.
    const term = this.record.item.parent?.columns?.find(({ name }) => name === column && name.includes('___'))?.label;
    return isHidden || !isOneValue(value) ? { term, following } : { ...this.#valueDecor(column), term, following };
  };

  /** The Edit link of a section that is a field of the table. Any other section is left to the text editor. */
  sectionLink(item: Item): Html | undefined {
    return this.canEdit && this.#isSectionField(item)
      ? this.#editLink(item.name, item.name, 'icon icon-edit')
      : undefined;
  }

  #isSectionField({ kind, name, node, parent, definition }: Item): boolean {
    const { data, tabled } = this.record;
    if (kind !== 'section' || !definition.prose || node.level !== 1 || !tabled?.declared.has(name)) return false;
    const hasNamesake = parent?.children().filter((sibling) => sibling.name === name).length !== 1;
    return Object.hasOwn(data, name) && !this.#starts.has(name) && !hasNamesake;
  }

  /** The way from the record to a key in an item that is being drawn, if that item is the record or a field of it. */
  #pathOf(item: Item, inner: DataPath): DataPath | undefined {
    const { item: own } = this.record;
    if (!own.definition.prose) return item === own ? inner : undefined;
    const counts = item.kind === 'field' && this.#starts.get(item.name) === item.node.outer.start;
    return counts ? [item.name, ...inner] : undefined;
  }

  #valueDecor(name: string): FieldDecor {
    const { open } = this;
    const column = this.#columns.get(name);
    if (column?.computed) {
      const value = valueIn(this.record.tabled?.row.data ?? {}, name);
      const content = this.references.get(name) ?? dataHtml(value ?? '');
      return { content, tools: html` <span class="tag" title="The table works this out">computed</span>` };
    }
    if (open?.column === name) {
      this.hasShownForm = true;
      return { content: open.form };
    }
    return { content: this.references.get(name), tools: this.canEdit && this.#editLink(name, column?.label || name) };
  }

  #editLink(column: string, label: string, className = 'icon icon-edit edit-field'): Html {
    const { resource, version } = this.#address;
    const link = attributes({
      id: editLinkId(column),
      href: actionUrl(resource, 'edit_field', { column, version }),
      title: `Edit ${nameWords(label)}`,
      'aria-label': `Edit ${nameWords(label)}`,
    });
    return html`<a class="${className}"${link}></a>`;
  }

  /** The entries for the fields that the record lacks, then for the computed ones. */
  #tableFields(): Fragment {
    const { data, tabled } = this.record;
    const absent = tabled?.columns.filter(({ name }) => valueIn(data, name) === undefined) ?? [];
    const fillable = this.canEdit ? absent.filter(({ computed }) => !computed) : [];
    const declared = fillable.filter(({ name }) => tabled?.declared.has(name));
    const offered = fillable.length - declared.length > mostUndeclared ? declared : fillable;
    return [...offered, ...absent.filter(({ computed }) => computed)].map(({ name, label }) => {
      const { content = html`<span class="hint">Not set</span>`, tools } = this.#valueDecor(name);
      return html`<div><dt>${label || name}</dt><dd>${content}${tools}</dd></div>\n`;
    });
  }
}

/** The fields of prose in page order, through its sections. */
function* fieldsIn(item: Item, fields: Item[] = []): Steps<Item[]> {
  for (let index = 0; index < item.childCount; index += 1) {
    const child = item.child(index) as Item;
    if (child.kind === 'section') yield* fieldsIn(child, fields);
    else if (child.kind === 'field') fields.push(child);
    yield;
  }
  return fields;
}

async function referencesHtml(named: readonly NamedRow[], { wiki }: Visit): Promise<Fragment> {
  const links = await Promise.all(
    named.map(async ({ name, resource }, index) => {
      if (resource === undefined) return html`${name} <span class="hint">(names no single record)</span>`;
      const title = index < mostTitles ? await titleBeside(name, resource, wiki) : undefined;
      return html`<a href="${wikiUrl(resource)}">${name}</a>${title && html` <span class="hint">${title}</span>`}`;
    }),
  );
  return links.map((link, index) => [index > 0 && html`<br>`, link]);
}
