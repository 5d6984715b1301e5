import { quote, WikiError } from '../../../errors.js';
import { type Data, type DataRecord, getKey, holds, setKey } from '../../../formats/core/data.js';
import { withLf } from '../../../formats/core/source.js';
import type { TableRecord } from '../../records/table-record.js';
import type { LazyRowChanges, PlannedEdit } from '../../sources/table-source.js';
import type { SavedRow } from '../../table-types.js';
import { ReferredColumn } from '../../transforms/references/referred-column.js';
import type { TableReference } from '../../transforms/references/table-reference.js';
import { textOf } from '../../values/cell-values.js';
import type { ActionContext, ActionPlan } from '../action-plan.js';
import { checkCell } from './place-values.js';
import { type ChangedRow, valueAfter } from './shared-cells.js';

/** A value that was sent for a column such as `Board.arch`. */
type ReferredValue = readonly [column: ReferredColumn, given: Data];

/** The values for one row of another table. */
interface ReferredRow {
  readonly reference: TableReference;
  readonly record: TableRecord;
  readonly data: DataRecord;
  readonly at: number | undefined;
}

type PlanRows = (requests: (SavedRow & { at?: number })[], context: ActionContext) => Promise<ActionPlan>;

/** Collects what a request says of columns such as `Board.arch`, and plans it as edits of the tables that have them. */
export class ReferredValues {
  /** By resource. Several rows may refer to one, and ask for the same change. */
  readonly #rows = new Map<string, ReferredRow>();

  constructor(private readonly context: ActionContext) {}

  /** Parts a row's values into those of its own table, and those of others. */
  part(values: DataRecord): { local: DataRecord; referred: ReferredValue[] } {
    const { schema } = this.context;
    if (schema.transforms.length === 0) return { local: values, referred: [] };
    const referred = Object.entries(values).flatMap(([name, given]): ReferredValue[] => {
      const column = schema.added(name);
      return column instanceof ReferredColumn ? [[column, given]] : [];
    });
    if (referred.length === 0) return { local: values, referred };
    const isLocal = ([name]: [string, Data]): boolean => !(schema.added(name) instanceof ReferredColumn);
    return { local: Object.fromEntries(Object.entries(values).filter(isLocal)), referred };
  }

  /**
   * Notes the values that differ from what is stored, and answers whether there are any.
   * @param row the referring record before and after its own changes
   */
  async note(
    values: readonly ReferredValue[],
    row: { before?: DataRecord; after: ChangedRow },
    { cells, at }: SavedRow & { at?: number },
  ): Promise<boolean> {
    const { schema } = this.context;
    let isChanged = false;
    for (const [column, given] of values) {
      const { reference, inner, name } = column;
      const field = reference.fieldIn(schema);
      const refuse = (reason: string): WikiError =>
        new WikiError('invalid', `The column ${quote(name)} ${reason}`, { field: name });
      const [old, match] = [{ data: row.before ?? {} }, row.after].map((state) =>
        reference.matchOf(valueAfter(state, field), schema),
      );
      // A row that is sent back with another reference still has the values of the row that it referred to.
      if ([old, match].some((rows) => this.#isStored(given, column.valueOfMatch(rows ?? -1)))) continue;

      if (typeof match !== 'number') throw refuse(`has the values of several rows. Edit those in their own table.`);
      const record = reference.rows[match];
      if (!record) throw refuse(`cannot be set, since ${quote(field)} refers to no row here.`);
      if (inner === reference.by || `__${inner}` === reference.by) {
        throw refuse(`names the row, so a change would leave references dangling. Change ${quote(field)} instead.`);
      }
      if (cells) checkCell(name, cells, await column.cellOfRow(match));

      const target = this.#rows.get(record.resource) ?? { reference, record, data: {}, at };
      const earlier = getKey(target.data, inner);
      if (earlier !== undefined && !holds(earlier, given)) {
        throw refuse(`is given two different values, by rows that refer to ${record.resource}.`);
      }
      setKey(target.data, inner, given);
      this.#rows.set(record.resource, target);
      isChanged = true;
    }
    return isChanged;
  }

  /** Each table plans its own rows, and so applies its own rules. */
  async edits(own: LazyRowChanges, planRows: PlanRows): Promise<PlannedEdit[]> {
    if (this.#rows.size === 0) return [];
    const changed = [...[...own.edited].filter(({ record, data }) => !holds(record.data, data)), ...own.removed];
    const twice = changed.find(({ record }) => this.#rows.has(record.resource));
    if (twice) {
      const detail = `${twice.record.resource} is changed both directly and through a reference. Do one at a time.`;
      throw new WikiError('invalid', detail, { edit: twice.at });
    }
    const rows = [...this.#rows.values()];
    const edits: PlannedEdit[][] = [];
    for (const reference of new Set(rows.map((row) => row.reference))) {
      const requests = rows
        .filter((row) => row.reference === reference)
        .map(({ record: { id, version }, data, at }) => ({ id, version, data, at }));
      const plan = await planRows(requests, await this.context.contextFor(reference.referred.table)).catch((error) => {
        if (!(error instanceof WikiError) || error.facts.field === undefined) throw error;
        const field = `${reference.fieldIn(this.context.schema)}.${error.facts.field}`;
        throw new WikiError(error.code, error.message, { ...error.facts, field });
      });
      edits.push([...plan.edits]);
    }
    return edits.flat();
  }

  #isStored(given: Data, stored: Data | undefined): boolean {
    if (stored === undefined) return given === null || given === '';
    return holds(stored, given) || (this.context.fromText && withLf(textOf(given)) === textOf(stored));
  }
}
