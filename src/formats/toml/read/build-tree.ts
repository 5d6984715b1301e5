import type { AST } from 'toml-eslint-parser';
import { type Data, toNumber } from '../../core/data.js';
import type { SourceProblem } from '../../core/node.js';
import type { Source } from '../../core/source.js';
import type { Range } from '../../core/splice.js';
import { tooDeep } from '../../structured/rules.js';
import type { TomlEntry, TomlForm, TomlValue } from './tree.js';

type KeyPart = AST.TOMLBare | AST.TOMLQuoted;

/** A value while its entries are being read. */
interface GrowingValue extends TomlValue {
  readonly parent: GrowingValue | undefined;
  readonly entries: TomlEntry[];
  readonly contained: TomlEntry[];
  readonly members: GrowingValue[];
  readonly positions: Map<string, number> | undefined;
  header: TomlEntry | undefined;
  lastPair: TomlEntry | undefined;
  isDotted: boolean;
}

const fieldOf = ({ members, positions }: GrowingValue, name: string): GrowingValue | undefined =>
  members[positions?.get(name) ?? -1];

const forms = { TOMLValue: 'scalar', TOMLArray: 'array', TOMLInlineTable: 'inline' } as const;

const nameOf = (key: KeyPart): string => (key.type === 'TOMLBare' ? key.name : key.value);

/**
 * Turns the library's nodes, which are large and follow the text, into values that follow the data.
 * The library has checked that no key is defined twice.
 * @param base where the parsed text starts in the page
 * @param borrowsHeader whether the first header is no entry, and only says where the pairs below it belong
 */
export function buildTree(
  program: AST.TOMLProgram,
  source: Source,
  base: number,
  borrowsHeader: boolean,
): TomlValue | SourceProblem {
  const root = newValue('table', undefined, undefined);
  let tooDeepAt: number | undefined;
  for (const [index, node] of program.body[0].body.entries()) {
    if (node.type === 'TOMLKeyValue') {
      addPair(node, root, root);
      continue;
    }
    const table = borrowsHeader && index === 0 ? descend(root, node.key.keys) : addHeader(node);
    for (const pair of node.body) addPair(pair, table, root);
  }
  return tooDeepAt === undefined ? root : tooDeep(tooDeepAt, source.nesting);

  function addHeader(node: AST.TOMLTable): GrowingValue {
    const { keys } = node.key;
    const end = source.text.indexOf(']', base + node.key.range[1]) + (node.kind === 'array' ? 2 : 1);
    const entry = addEntry('header', { start: base + node.range[0], end }, keys, 0, root);
    let table = descend(root, keys.slice(0, -1));
    const name = nameOf(keys.at(-1) as KeyPart);
    if (node.kind === 'array') {
      const rows = fieldOf(table, name) ?? newValue('rows', table, name);
      table = newValue('table', rows, undefined);
    } else table = fieldOf(table, name) ?? newValue('table', table, name);
    table.header = entry;
    record(entry, table);
    return table;
  }

  function addPair(node: AST.TOMLKeyValue, table: GrowingValue, container: GrowingValue): void {
    if (tooDeepAt !== undefined) return;
    const { keys } = node.key;
    const entry = addEntry('pair', rangeOf(node), keys, table.depth, container);
    const parent = descend(table, keys.slice(0, -1));
    for (let step = parent; step.depth > table.depth; step = step.parent as GrowingValue) step.isDotted = true;
    addValue(node.value, entry, parent, nameOf(keys.at(-1) as KeyPart));
  }

  function addValue(node: AST.TOMLContentNode, entry: TomlEntry, parent: GrowingValue, name: string | undefined): void {
    const text = rangeOf(node);
    const scalar = node.type === 'TOMLValue' ? scalarOf(node, source.slice(text)) : null;
    const value = newValue(forms[node.type], parent, name, text, scalar);
    record(entry, value);
    if (node.type === 'TOMLInlineTable') for (const pair of node.body) addPair(pair, value, value);
    if (node.type !== 'TOMLArray' || tooDeepAt !== undefined) return;
    for (const element of node.elements) {
      addValue(element, addEntry('element', rangeOf(element), [], value.depth, value), value, undefined);
    }
  }

  function addEntry(
    type: TomlEntry['type'],
    range: Range,
    keys: KeyPart[],
    depth: number,
    container: GrowingValue,
  ): TomlEntry {
    const { start, end } = range;
    const entry = { start, end, type, keys: keys.map(rangeOf), depth, container, index: container.contained.length };
    container.contained.push(entry);
    return entry;
  }

  /** Notes an entry in its value and in all that hold that value, and checks how deep that is. */
  function record(entry: TomlEntry, value: GrowingValue): void {
    let levels = value.form === 'scalar' ? -1 : 0;
    let isInContainer = true;
    for (let holder: GrowingValue | undefined = value; holder; holder = holder.parent) {
      if (holder === entry.container && holder !== root) isInContainer = false;
      if (isInContainer) holder.entries.push(entry);
      const isOwnPair =
        holder.form === 'inline' ? holder === entry.container : isInContainer && entry.depth <= holder.depth;
      if (entry.type === 'pair' && isOwnPair) holder.lastPair = entry;
      levels += 1;
      if (levels <= source.nesting) continue;
      tooDeepAt ??= entry.start;
      return;
    }
  }

  function rangeOf({ range }: AST.HasLocs): Range {
    return { start: base + range[0], end: base + range[1] };
  }
}

/** The table that keys lead to, which is made if need be. A key that names an array of tables means its latest row. */
function descend(from: GrowingValue, keys: readonly KeyPart[]): GrowingValue {
  let table = from;
  for (const key of keys) {
    table = fieldOf(table, nameOf(key)) ?? newValue('table', table, nameOf(key));
    if (table.form === 'rows') table = table.members.at(-1) as GrowingValue;
  }
  return table;
}

/** @param name undefined for the root and for a member of a list */
function newValue(
  form: TomlForm,
  parent: GrowingValue | undefined,
  name: string | undefined,
  text?: Range,
  scalar: Data = null,
): GrowingValue {
  const value: GrowingValue = {
    form,
    name: name ?? '',
    parent,
    depth: (parent?.depth ?? 0) + (name === undefined ? 0 : 1),
    entries: [],
    contained: [],
    members: [],
    positions: form === 'table' || form === 'inline' ? new Map() : undefined,
    text,
    scalar,
    header: undefined,
    lastPair: undefined,
    isDotted: false,
  };
  if (name !== undefined) parent?.positions?.set(name, parent.members.length);
  parent?.members.push(value);
  return value;
}

/** Numbers keep their digits, in JSON's spelling. Dates, times, `inf` and `nan`, which JSON lacks, are their text. */
function scalarOf(node: AST.TOMLValue, text: string): Data {
  if (node.kind === 'string' || node.kind === 'boolean') return node.value;
  const digits = text.replace(/^\+|_/g, '');
  if (node.kind === 'integer') return toNumber(/^0[xob]/.test(digits) ? String(BigInt(digits)) : digits);
  return node.kind === 'float' && !/inf|nan/.test(text) ? toNumber(digits) : text;
}
