import { WikiError } from '../../../errors.js';
import { type DataRecord, getKey, setKey } from '../../../formats/core/data.js';
import type { TableSchema } from '../../records/table-schema.js';
import type { Figure } from '../../table-types.js';
import { textOf } from '../../values/cell-values.js';
import { requireFewCells } from '../cell-limit.js';
import { sortedPositions } from '../sort.js';
import { type Grouping, tableOfGroups } from './groups.js';
import { type Group, type GroupKey, parseGroupKey, partition } from './partition.js';

export const needsGroups = 'A pivot needs group_by, which gives its rows.';

/** Reads the setting `pivot`, and checks that it fits the table's `group_by` and `summary`. */
export function parsePivot(
  name: string,
  keys: readonly GroupKey[],
  figures: readonly Figure[],
  schema: TableSchema,
): GroupKey {
  const pivot = parseGroupKey(name.trim(), schema);
  if (keys.length === 0) throw new WikiError('bad_request', needsGroups);
  if (figures.length > 1) {
    throw new WikiError('bad_request', `A pivot shows one summary in its cells, and this table has ${figures.length}.`);
  }
  return pivot;
}

/** The same grouping, with its one figure spread over a column for each value that these records have in `pivot`. */
export async function pivoted(
  grouping: Grouping,
  pivot: GroupKey,
  source: { positions: readonly number[]; schema: TableSchema; groupCount: number; mostCells: number },
): Promise<Grouping> {
  const { positions, schema, groupCount, mostCells } = source;
  const figure = grouping.figures[0] as Figure;
  const pivotGroups = await partition(positions, [pivot], schema, mostCells);
  const advice = 'Add a filter, or pivot on a column with fewer values.';
  requireFewCells(groupCount, grouping.keys.length + pivotGroups.size, mostCells, advice);

  const taken = new Set(grouping.keys.map(({ name }) => name));
  const columns = new Map<string, Figure>();
  for (const [id, { values }] of await inOrderOfValue(pivotGroups, pivot, schema)) {
    const label = textOf(values[0]) || '(blank)';
    let name = label;
    for (let repeat = 2; taken.has(name); repeat += 1) name = `${label}___${repeat}`;
    taken.add(name);
    columns.set(id, { ...figure, name, label });
  }

  const summarise = async (members: readonly number[]): Promise<DataRecord> => {
    const cells: DataRecord = {};
    for (const [id, cell] of await partition(members, [pivot], schema, mostCells)) {
      const summary = await grouping.summarise(cell.members);
      setKey(cells, (columns.get(id) as Figure).name, getKey(summary, figure.name) ?? null);
    }
    return cells;
  };
  return { ...grouping, figures: [...columns.values()], summarise };
}

/** Sorts the groups as their column sorts, or in the declared order of its choices. */
async function inOrderOfValue(
  groups: ReadonlyMap<string, Group>,
  key: GroupKey,
  schema: TableSchema,
): Promise<[id: string, group: Group][]> {
  const grouping = { keys: [key], figures: [], summarise: () => ({}), resource: '' };
  const table = await tableOfGroups(groups.values(), schema, grouping);
  const sort = ['choice', undefined].map((type) => ({ column: key.name, type, descending: false }));
  const hasChoices = Boolean(schema.rulesOf(key.column)?.possibleValues?.length);
  const entries = [...groups];
  const order = await sortedPositions(hasChoices ? sort : sort.slice(1), table);
  return Array.from(order, (position) => entries[position] as [string, Group]);
}
