import { quote, WikiError } from '../../errors.js';
import { memberIndexOf } from '../../formats/core/member-index.js';
import { printResource } from '../../resource/resource.js';
import { nameOf, printSegment, type Segment } from '../../resource/segment.js';
import type { NodePath } from '../model/node-path.js';
import { idOf, pathOf, resourceOf } from './canonical-address.js';
import { conflictProblemsOf } from './problems.js';
import { columnIndex, columnValues, noSuchColumn } from './row-keys.js';
import { nearest, suggest } from './suggestions.js';

/* The errors for a path that leads to no item, or to several. */

/** Among more rows or names, suggestions would slow down a script that only asks whether an item is there. */
const mostCompared = 10_000;
const mostTablesListed = 20;
const mostItemsListed = 5;

export function ambiguous(parent: NodePath, segment: Segment, matches: readonly NodePath[]): WikiError {
  const resource = resourceUnder(parent, segment);
  const candidates = matches.map((match) => {
    const canonical = resourceOf(match);
    return canonical === resource ? resourceUnder(parent, { ...segment, kind: 'row' }) : canonical;
  });
  const listed = candidates.slice(0, mostItemsListed).join(', ');
  const detail = `${resource} fits more than one item. Name one of them: ${listed}.`;
  return new WikiError('ambiguous', detail, { resource, candidates });
}

export function notFound(parent: NodePath, segment: Segment): WikiError {
  const resource = resourceUnder(parent, segment);
  const lists = parent.body.shape === 'list' ? [parent] : parent.scope.tables;
  const [list] = lists;
  const meansRow = list !== undefined && segment.type !== 'name' && (segment.kind ?? 'row') === 'row';
  if (meansRow && lists.length > 1) {
    const candidates = lists.slice(0, mostTablesListed).map((table) => resourceUnder(table, segment));
    const detail = `${resourceOf(parent)} holds ${lists.length} tables, so name the table too.${suggest(candidates)}`;
    return new WikiError('ambiguous', detail + conflictNote(parent), { resource, candidates });
  }
  if (meansRow && segment.type === 'key' && list.body.columns && columnIndex(list, segment.column) < 0) {
    return noSuchColumn(list, segment.column);
  }

  const near = list && (meansRow || list === parent) ? nearRows(list, segment) : nearNames(parent, nameOf(segment));
  const candidates = near.map(resourceOf);
  const kind = segment.kind ?? (meansRow ? 'row' : 'item');
  const name = quote(printSegment({ ...segment, kind: undefined }));
  const count = meansRow ? ` It has ${list.body.children.length} rows, counted from 0.` : '';
  const detail = `${resourceOf(parent)} has no ${kind} ${name}.${count}${suggest(candidates)}`;
  return new WikiError('not_found', detail + conflictNote(parent), { resource, candidates });
}

const resourceUnder = (parent: NodePath, segment: Segment): string =>
  printResource({ page: parent.snapshot.page, path: [...pathOf(parent), segment] });

/** A git conflict splits tables and hides settings, so it may be why an item is not found. */
function conflictNote(parent: NodePath): string {
  const [conflict] = conflictProblemsOf(parent);
  return conflict ? ` ${conflict.detail}` : '';
}

function nearRows(list: NodePath, segment: Segment): NodePath[] {
  const column = segment.type === 'key' ? segment.column : list.body.columns?.list[0]?.name;
  const isTooLong = list.body.children.length > mostCompared;
  if (segment.type === 'position' || column === undefined || isTooLong) return [];
  const wanted = segment.type === 'key' ? segment.value : segment.name;
  const rows = [...columnValues(list.body, column).entries()].filter(([, value]) => value !== undefined);
  return nearest(wanted, rows, ([, value]) => value ?? '').flatMap(([index]) => list.child(index) ?? []);
}

/** A name does not reach into blocks, but the item that was meant is often in one. */
function nearNames(parent: NodePath, name: string): NodePath[] {
  const { children } = parent.body;
  const count = memberIndexOf(children)?.positionsOf('field', 'section', 'block', 'table').length ?? children.length;
  if (count > mostCompared) return [];
  const { members } = parent.scope;
  const inBlocks = members.filter((member) => member.node.fence).flatMap((block) => block.scope.members);
  const near = nearest(name, [...members, ...inBlocks], idOf);
  return near.length ? near : members.slice(0, mostItemsListed);
}
