import { type Data, fingerprint, isRecord } from '../../../formats/core/data.js';
import { isCollection, type Kind } from '../../../formats/core/node.js';
import { isNamingKey, leafTextsOf } from '../../../formats/core/origins/likeness.js';
import { columnNames } from '../../address/row-keys.js';
import type { NodePath } from '../../model/node-path.js';
import { none } from '../core/align.js';
import { matchColumns } from './match-columns.js';
import { cellsOf, rowDataOf, valueIn } from './row-values.js';

/** What the children of an item can be recognised by in another state of it. */
export interface Traits {
  /** For each child its kind and name, or its key. Undefined for a child that has neither. */
  readonly names: readonly (string | undefined)[];
  kind(index: number): Kind;
  /** A text that is the same for children that hold the same, whatever their names. */
  value(index: number): string;
  /** The parts of that value, by which a child is known after an edit. */
  features(index: number): readonly string[];
  /** The same, less a record's key. Absent where the features never hold the key. */
  featuresBesideKey?(index: number): readonly string[];
}

/** The traits of the children of two states of an item, such that they can be compared. */
export function traitsOf(before: NodePath, after: NodePath): [Traits, Traits] {
  if (before.body.columns && after.body.columns) return tableTraits(before, after);
  if (before.body.shape !== 'list' || after.body.shape !== 'list') return [memberTraits(before), memberTraits(after)];
  const key = keyOfList(before) ?? (before.body.children.length === 0 ? keyOfList(after) : undefined);
  return [listTraits(before, key), listTraits(after, key)];
}

const isKey = (values: readonly (string | undefined)[]): boolean => {
  const given = values.filter((value) => value);
  return given.length * 2 >= values.length && new Set(given).size === given.length;
};

/** The names that may be a key, the likeliest first: `id`, then the first one, then `name` and its like. */
const keyCandidates = (names: readonly string[]): string[] => [
  ...names.filter((name) => /^(?:id|uuid)$/i.test(name)),
  ...names.slice(0, 1),
  ...names.filter(isNamingKey),
];

/** The field in which no two records of a list have the same value. */
function keyOfList(list: NodePath): string | undefined {
  const rows = rowDataOf(list);
  const first = rows.find(isRecord);
  if (!first) return undefined;
  const names = Object.keys(first);
  // The order of a record's fields says less than that of columns, so a telling name goes first.
  const candidates = keyCandidates([...names.filter(isNamingKey), ...names]);
  return candidates
    .filter((name) => isNamingKey(name) || typeof first[name] === 'string')
    .find((name) => isKey(rows.map((row) => valueIn(row, name))));
}

function listTraits(list: NodePath, key: string | undefined): Traits {
  const rows = rowDataOf(list);
  const withKey = (index: number, value: Data): Data => {
    const row = rows[index] as Data;
    return key !== undefined && isRecord(row) ? { ...row, [key]: value } : row;
  };
  return {
    names: rows.map((row) => (key === undefined ? undefined : valueIn(row, key) || undefined)),
    kind: () => 'row',
    value: (index) => fingerprint(withKey(index, null)),
    features: (index) => [...leafTextsOf(rows[index] as Data)],
    // An empty list has no leaves.
    featuresBesideKey: (index) => [...leafTextsOf(withKey(index, []))],
  };
}

/** Rows are compared in the columns that both tables have. */
function tableTraits(before: NodePath, after: NodePath): [Traits, Traits] {
  const names = columnNames(before);
  const shared = [...matchColumns(before, after).entries()]
    .map(([to, from]) => ({ from, to }))
    .filter(({ from }) => from !== none);
  const key = keyCandidates(names)
    .map((name) => shared.find(({ from }) => names[from] === name))
    .find((column) => column && isKey(cellsOf(before).map((cells) => cells[column.from])));
  const others = shared.filter((column) => column !== key);

  const traits = (table: NodePath, side: 'from' | 'to'): Traits => {
    const rows = cellsOf(table);
    const values = (index: number): string[] => others.map((column) => rows[index]?.[column[side]] ?? '');
    return {
      names: rows.map((cells) => (key && cells[key[side]]) || undefined),
      kind: () => 'row',
      value: (index) => JSON.stringify(values(index)),
      features: (index) => values(index).flatMap((value, column) => (value ? `${column}=${value}` : [])),
    };
  };
  return [traits(before, 'from'), traits(after, 'to')];
}

function memberTraits(parent: NodePath): Traits {
  const children = [...parent.children()];
  const isText = (child: NodePath): boolean => child.node.kind !== 'field';
  return {
    names: children.map(({ node }) => (node.name || node.kind === 'field' ? `${node.kind}:${node.name}` : undefined)),
    kind: (index) => (children[index] as NodePath).node.kind,
    value(index) {
      const child = children[index] as NodePath;
      return `${child.node.kind}:${isText(child) ? child.content.trim() : fingerprint(child.body.data())}`;
    },
    features(index) {
      const child = children[index] as NodePath;
      // A table or a document is known by its values, which stay when its lines are written anew.
      if (child.body.columns) {
        const firstCells = cellsOf(child).map(([cell]) => `row:${cell}`);
        return [...new Set([...columnNames(child).map((name) => `column:${name}`), ...firstCells])];
      }
      if (!isText(child) || child.definition.hasTypedValues) {
        return isCollection(child.body) ? [...leafTextsOf(child.body.data())] : [];
      }
      const lines = child.content.split('\n').map((line) => line.trim());
      return [...new Set(lines.filter((line) => line))].map((line) => `${child.node.kind}:${line}`);
    },
  };
}
