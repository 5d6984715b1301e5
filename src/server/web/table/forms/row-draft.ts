import { type DataRecord, setKey } from '../../../../formats/core/data.js';
import type { Fragment } from '../../../../render/core/html.js';
import { type SavedRow, type TableRow, textOf, valueIn } from '../../../../tables/index.js';
import { asTyped, damagedForm, type Form, parseHidden } from '../../form.js';
import { hiddenField } from '../../widgets.js';

export type RowIdentity = Pick<TableRow, 'id' | 'version' | 'resource'>;

export const textIn = (data: DataRecord, column: string): string => asTyped(textOf(valueIn(data, column)));

/**
 * A row in a form: what it held when the form was made, and what the user has typed since. Only the difference is
 * saved, so the other cells keep their bytes and any change that someone else has made to them.
 */
export class RowDraft {
  readonly typed = new Map<string, string>();
  /** The errors by column. An error of the whole row has the key `''`. */
  readonly errors = new Map<string, string>();
  /** The versions of the cells that live outside the row, such as referred and page columns. */
  readonly cellVersions = new Map<string, string>();
  remove = false;

  /** @param identity undefined for a new row */
  constructor(
    readonly index: number,
    public identity: RowIdentity | undefined,
    readonly original: Map<string, string>,
  ) {}

  static of(index: number, row: Partial<TableRow>, columns: readonly { name: string; default?: string }[]): RowDraft {
    const { id, version = '', resource = '', data = {}, cells = {} } = row;
    // A new row shows its defaults. The action fills them in, unless the user types something else.
    const original = new Map(
      columns.map(({ name, default: text }) => [name, (id === undefined && text) || textIn(data, name)]),
    );
    const draft = new RowDraft(index, id === undefined ? undefined : { id, version, resource }, original);
    for (const [column, cell] of Object.entries(cells)) {
      if (original.has(column)) draft.cellVersions.set(column, cell.version);
    }
    return draft;
  }

  static allIn(form: Form): RowDraft[] {
    const removed = new Set(form.all('remove'));
    const drafts = form.all('row').map((hidden, index) => {
      const draft = RowDraft.#parse(index, parseHidden(hidden));
      draft.remove = removed.has(String(index));
      for (const column of draft.original.keys()) {
        const text = form.get(draft.inputName(column));
        if (text !== undefined) draft.typed.set(column, text);
      }
      return draft;
    });
    if (drafts.length === 0) throw damagedForm();
    return drafts;
  }

  static #parse(index: number, hidden: unknown): RowDraft {
    const isTexts = (value: unknown): value is string[] =>
      Array.isArray(value) && value.every((element) => typeof element === 'string');
    if (!Array.isArray(hidden) || !hidden.every(isTexts)) throw damagedForm();
    const [[id, version = '', resource = ''] = [], ...cells] = hidden;
    const original = new Map(cells.map(([column = '', text = '']) => [column, text]));
    const draft = new RowDraft(index, id === undefined ? undefined : { id, version, resource }, original);
    for (const [column = '', , cellVersion] of cells) {
      if (cellVersion) draft.cellVersions.set(column, cellVersion);
    }
    return draft;
  }

  /** The field holds `[id, version, resource]`, then `[column, text, version?]` for each cell. */
  get hidden(): Fragment {
    const { identity } = this;
    const cells = [...this.original].map(([column, text]) => {
      const version = this.cellVersions.get(column);
      return version === undefined ? [column, text] : [column, text, version];
    });
    return hiddenField(
      'row',
      JSON.stringify([identity ? [identity.id, identity.version, identity.resource] : [], ...cells]),
    );
  }

  inputName(column: string): string {
    return `${this.index}.${column}`;
  }

  textOf(column: string): string {
    return this.typed.get(column) ?? this.original.get(column) ?? '';
  }

  get changes(): [column: string, text: string][] {
    return [...this.typed].filter(([column, text]) => text !== this.original.get(column));
  }

  get data(): DataRecord {
    const data: DataRecord = {};
    for (const [column, text] of this.changes) setKey(data, column, text);
    return data;
  }

  /** A cell that did not exist has the empty version, so that a value which someone has given it since is noticed. */
  get cells(): SavedRow['cells'] {
    const versionOf = (column: string): string => this.cellVersions.get(column) ?? '';
    return Object.fromEntries(this.changes.map(([column]) => [column, { version: versionOf(column) }]));
  }

  toSavedRow(): SavedRow {
    const { id, version } = this.identity ?? {};
    if (this.remove) return { id, version, remove: true };
    return { id, version, data: this.data, cells: this.identity && this.cells };
  }
}
