import { isAscii } from 'node:buffer';
import { type Data, fingerprint } from '../../formats/core/data.js';
import { isCollection } from '../../formats/core/node.js';
import { childResource } from '../../resource/resource.js';
import { resourceOf, segmentOf } from '../address/canonical-address.js';
import { columnNames } from '../address/row-keys.js';
import { keepAscending, none, type Pairing } from '../merge/core/align.js';
import { matchColumns } from '../merge/match/match-columns.js';
import { cellsOf } from '../merge/match/row-values.js';
import { matchChildren } from '../merge/match-children.js';
import type { NodePath } from '../model/node-path.js';
import type { PageSnapshot } from '../model/page-snapshot.js';
import { offLoop } from '../off-loop/off-loop.js';
import type { Difference } from './difference.js';
import { outerText, ownLines } from './own-text.js';

/** What differs between two states of a page, by item. The list is empty only if their bytes are the same. */
export function diffItems(before: PageSnapshot, after: PageSnapshot): Difference[] {
  if (before.bytes.equals(after.bytes)) return [];
  const resource = resourceOf(after.root);
  if (before.isBinary || after.isBinary) return [{ resource, action: 'changed' }];
  const differences = compare(before.root, after.root);
  // A page that loses its last letter beyond ASCII is taken for UTF-8, though nobody has converted it.
  const hasOtherCharset =
    before.encoding.charset !== after.encoding.charset && !isAscii(before.bytes) && !isAscii(after.bytes);
  const hasOtherEncoding = hasOtherCharset || !before.encoding.mark.equals(after.encoding.mark);
  const isSaid = differences.some((it) => it.resource === resource && it.action === 'text');
  if (differences.length === 0 || (hasOtherEncoding && !isSaid)) return [{ resource, action: 'text' }, ...differences];
  return differences;
}

export const diffItemsOffLoop = offLoop(import.meta.url, { diffItems });

/** Compares two states of one item. Layout is reported only where nothing else in the item explains it. */
function compare(before: NodePath, after: NodePath): Difference[] {
  if (outerText(before) === outerText(after)) return [];
  const resource = resourceOf(after);
  if (before.body.broken || after.body.broken) return [{ resource, action: 'changed' }];

  const isValue = holdsValue(before) || holdsValue(after) || !haveSameKindOfChildren(before, after);
  let inside: Difference[] = [];
  if (!isValue) {
    inside = compareChildren(before, after);
  } else if (fingerprint(dataOf(before)) !== fingerprint(dataOf(after))) {
    inside = [{ resource, action: 'changed', before: dataOf(before), after: dataOf(after) }];
  }

  let oldLines = ownLines(before, isValue);
  let newLines = ownLines(after, isValue);
  if (inside.some((it) => it.column !== undefined && it.resource === resource)) {
    oldLines = withoutHeader(before, oldLines);
    newLines = withoutHeader(after, newLines);
  }
  const oldText = oldLines.join('\n').replace(before.node.name, () => after.node.name);
  const own: Difference[] = [];
  if (before.parent && nameOf(before) !== nameOf(after) && isNamed(before) && isNamed(after)) {
    own.push({ resource, action: 'renamed', renamedFrom: resourceOf(before) });
  }
  const isSameText = newLines.join('\n') === (own.length > 0 ? oldText : oldLines.join('\n'));
  if (!isSameText || own.length + inside.length === 0) own.push({ resource, action: 'text' });
  return [...own, ...inside];
}

function compareChildren(before: NodePath, after: NodePath): Difference[] {
  const { beforeOf, afterOf, moved, doubtful } = matchChildren(before, after);
  const hasOtherColumns =
    before.body.columns && after.body.columns && columnNames(before).join('\n') !== columnNames(after).join('\n');
  const columns = hasOtherColumns ? matchColumns(before, after) : undefined;
  // A row whose match is in doubt is listed as removed and added, and not as changed.
  const isPaired = (to: number): boolean =>
    to !== none && beforeOf[to] !== none && !(after.body.shape === 'list' && doubtful.has(to));

  const lists: Difference[][] = [columns ? compareColumns(before, after, columns) : []];
  for (const [from, to] of afterOf.entries()) {
    if (isPaired(to)) continue;
    const child = before.child(from) as NodePath;
    const value = child.isRowOrField && { before: dataOf(child) };
    lists.push([{ resource: resourceOf(child), action: 'removed', ...value }]);
  }
  for (const [to, from] of beforeOf.entries()) {
    const child = after.child(to) as NodePath;
    if (!isPaired(to)) {
      const value = child.isRowOrField && { after: dataOf(child) };
      lists.push([{ resource: resourceOf(child), action: 'added', ...value }]);
      continue;
    }
    if (moved.has(to)) lists.push([{ resource: resourceOf(child), action: 'moved' }]);
    if (columns) lists.push(compareCells(cellsOf(before)[from] ?? [], child, columns));
    else lists.push(compare(before.child(from) as NodePath, child));
  }
  return lists.flat();
}

/** @param columns for each column of `after`, its position in `before` */
function compareColumns(before: NodePath, after: NodePath, columns: Pairing): Difference[] {
  const resource = resourceOf(after);
  const oldNames = columnNames(before);
  const kept = new Set(columns);
  const inOrder = keepAscending(columns);
  const differences = oldNames
    .filter((_, from) => !kept.has(from))
    .map((column): Difference => ({ resource, action: 'removed', column }));
  for (const [to, column] of columnNames(after).entries()) {
    const from = oldNames[columns[to] ?? none];
    if (from === undefined) differences.push({ resource, action: 'added', column });
    else if (from !== column) differences.push({ resource, action: 'renamed', column, renamedFrom: from });
    if (inOrder[to] !== columns[to]) differences.push({ resource, action: 'moved', column });
  }
  return differences;
}

/** Compares a row of a table whose columns have changed. The cells of a new column count as having been empty. */
function compareCells(oldCells: readonly string[], row: NodePath, columns: Pairing): Difference[] {
  const table = row.parent as NodePath;
  const cells = cellsOf(table)[row.index] ?? [];
  return columnNames(table).flatMap((name, to): Difference[] => {
    const [before, after] = [oldCells[columns[to] ?? none] ?? '', cells[to] ?? ''];
    return before === after
      ? []
      : [{ resource: childResource(resourceOf(row), name), action: 'changed', before, after }];
  });
}

/** A table's own lines, less the one that labels its columns and any rule below that. */
function withoutHeader(table: NodePath, lines: readonly string[]): string[] {
  const labels = table.body.columns?.list.map(({ label }) => label) ?? [];
  const header = lines.findIndex((line) => labels.every((label) => line.includes(label)));
  return lines.filter((line, index) => index !== header && /[\p{L}\p{N}]/u.test(line));
}

const holdsValue = (item: NodePath): boolean =>
  item.body.shape === 'value' || (item.isRowOrField && !isCollection(item.body));

const dataOf = (item: NodePath): Data => (item.body.shape === 'text' ? item.content : item.body.data());

/** Prose gains and loses its fields, which changes its format but leaves its children comparable. */
function haveSameKindOfChildren(before: NodePath, after: NodePath): boolean {
  const { prose } = after.definition;
  if (prose !== undefined && prose === before.definition.prose) return true;
  return before.format === after.format && before.body.shape === after.body.shape;
}

/** An item's name, or a row's key. A row that has only its position has none. */
function nameOf(item: NodePath): string {
  if (item.node.kind !== 'row' || !item.parent) return item.node.name;
  const segment = segmentOf(item, item.parent);
  return segment.type === 'key' ? segment.value : '';
}

const isNamed = (item: NodePath): boolean => nameOf(item) !== '';
