import { quote, WikiError } from '../../errors.js';
import { isTyped } from '../../formats/core/node.js';
import { printResource } from '../../resource/resource.js';
import { nameOf, printSegment, type Segment } from '../../resource/segment.js';
import type { NodePath } from '../model/node-path.js';
import { idOf, pathOf, resourceOf } from './canonical-address.js';
import { conflictProblemsOf } from './problems.js';
import { columnIndex, columnValues, noSuchColumn } from './row-keys.js';
import { nearest, suggest } from './suggestions.js';

/* The errors for a path that leads to no item, or to several. */

/** In a longer list a miss would cost too much, for a script that only asks whether a row is there. */
const mostRowsCompared = 10_000;

const asked = (parent: NodePath, segment: Segment): string =>
  printResource({ page: parent.snapshot.page, path: [...pathOf(parent), segment] });

/** A git conflict splits tables and hides settings, so it may be why an item is not found. */
function conflictNote(parent: NodePath): string {
  const [conflict] = conflictProblemsOf(parent);
  return conflict ? ` ${conflict.detail}` : '';
}

export function ambiguous(parent: NodePath, segment: Segment, matches: readonly NodePath[]): WikiError {
  const resource = asked(parent, segment);
  const candidates = matches.map((match) => {
    const spelled = resourceOf(match);
    return spelled === resource ? asked(parent, { ...segment, kind: 'row' }) : spelled;
  });
  const detail = `${resource} fits more than one item. Name one of them: ${candidates.slice(0, 5).join(', ')}.`;
  return new WikiError('ambiguous', detail, { resource, candidates });
}

export function notFound(parent: NodePath, segment: Segment): WikiError {
  const resource = asked(parent, segment);
  const lists = parent.body.shape === 'list' ? [parent] : parent.scope.tables;
  const [list] = lists;
  const meansRow = list !== undefined && segment.type !== 'name' && (segment.kind ?? 'row') === 'row';
  if (meansRow && lists.length > 1) {
    const candidates = lists.slice(0, 20).map((table) => asked(table, segment));
    const detail = `${resourceOf(parent)} holds ${lists.length} tables, so name the table too.${suggest(candidates)}`;
    return new WikiError('ambiguous', detail + conflictNote(parent), { resource, candidates });
  }
  if (meansRow && segment.type === 'key' && list.body.columns && columnIndex(list, segment.column) < 0)
    return noSuchColumn(list, segment.column);
  const near = list && (meansRow || list === parent) ? nearRows(list, segment) : nearNames(parent, nameOf(segment));
  const candidates = near.map(resourceOf);
  const count = meansRow ? ` It has ${list.body.children.length} rows, counted from 0.` : '';
  const what = `${segment.kind ?? (meansRow ? 'row' : 'item')} ${quote(printSegment({ ...segment, kind: undefined }))}`;
  const detail = `${resourceOf(parent)} has no ${what}.${count}${suggest(candidates)}${conflictNote(parent)}`;
  return new WikiError('not_found', detail, { resource, candidates });
}

function nearRows(list: NodePath, segment: Segment): NodePath[] {
  const column = segment.type === 'key' ? segment.column : list.body.columns?.list[0]?.name;
  const isTooLong = list.body.children.length > mostRowsCompared;
  if (segment.type === 'position' || column === undefined || isTooLong) return [];
  const wanted = segment.type === 'key' ? segment.value : segment.name;
  const rows = [...columnValues(list, column).entries()].filter(([, value]) => value !== undefined);
  return nearest(wanted, rows, ([, value]) => value ?? '').flatMap(([index]) => list.child(index) ?? []);
}

/** A name is never found inside a block, but that is often where the one that was meant is. */
function nearNames(parent: NodePath, name: string): NodePath[] {
  const { members } = parent.scope;
  const blocks = isTyped(parent.body.format) ? [] : members.filter((member) => member.node.fence);
  const near = nearest(name, [...members, ...blocks.flatMap((block) => block.scope.members)], idOf);
  return near.length ? near : members.slice(0, 5);
}
