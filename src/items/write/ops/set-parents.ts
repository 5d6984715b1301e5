import { quote, WikiError } from '../../../errors.js';
import { type Data, type DataRecord, setKey } from '../../../formats/core/data.js';
import { nameOf, printSegment, type Segment } from '../../../resource/segment.js';
import { resourceOf } from '../../address/canonical-address.js';
import { lookUp, resolve } from '../../address/resolve.js';
import type { NodePath } from '../../model/node-path.js';
import type { SetEdit } from '../edit.js';
import { type Applied, appliedTo, applyEdit } from './apply-edit.js';
import { isBlank } from './set.js';

/**
 * Makes a set edit whose item is missing, with the items on the way to it. Each step is an ordinary edit, and is
 * verified as one. A row is never made, since its address tells neither its place nor the types of its values.
 */
export function setWithParents(root: NodePath, path: readonly Segment[], edit: SetEdit): Applied {
  const { resource, as, content, data } = edit;
  if ((content === undefined) === (data === undefined) || edit.part === 'outer') {
    throw new WikiError('bad_request', 'A new item takes either "content" or "data", and no "part".');
  }
  let page = root;
  for (let depth = 0; depth < path.length; depth += 1) {
    if (isThere(page, path.slice(0, depth + 1), edit)) continue;
    const parent = resolve(page, path.slice(0, depth), as).nodePath;
    const missing = path.slice(depth);
    for (const segment of missing) requireName(parent, segment, segment === missing[0]);
    const [first, ...below] = missing as [Segment, ...Segment[]];
    const name = nameOf(first);
    // Content is source text, which only the new item itself can take.
    const value = data === undefined ? '' : data;

    if (parent.definition.prose && (below.length > 0 || first.kind !== undefined) && first.kind !== 'field') {
      const kind = first.kind === 'block' ? 'block' : 'section';
      const body = below.length === 0 ? { data: value } : { content: '' };
      page = applyEdit(parent, { op: 'add', resource, kind, name, ...body }).snapshot.root;
    } else if (parent.definition.hasTypedValues && (isBlank(parent) || parent.body.data() === null)) {
      page = applyEdit(parent, { op: 'set', resource, data: nested(missing, value) }).snapshot.root;
    } else {
      page = applyEdit(parent, { op: 'add', resource, name, data: nested(below, value) }).snapshot.root;
    }
  }
  const item = resolve(page, path, as).nodePath;
  return content === undefined ? appliedTo(item) : applyEdit(item, edit);
}

/** Throws where an item is ambiguous, or lies in content that does not parse. */
function isThere(page: NodePath, path: readonly Segment[], { as }: SetEdit): boolean {
  if (lookUp(page, path, as)) return true;
  const parent = lookUp(page, path.slice(0, -1), as)?.nodePath;
  if (parent && isBlank(parent)) return false;
  try {
    resolve(page, path, as);
  } catch (error) {
    if (!(error instanceof WikiError) || error.code !== 'not_found') throw error;
  }
  return false;
}

/** In a record that is there, `8080` can only be a name. Anywhere else it may mean a row, as `id=a` may. */
function requireName(parent: NodePath, segment: Segment, isChild: boolean): void {
  const isInList = isChild && parent.body.shape === 'list';
  const isInRecord = isChild && parent.body.shape === 'record' && parent.definition.hasTypedValues;
  const isName = segment.kind === undefined ? segment.type === 'name' || isInRecord : segment.kind !== 'row';
  if (isName && !isInList) return;
  const step = printSegment(segment);
  const asField = isInList ? '' : ` For a field of that name, write field:${step}.`;
  const resource = resourceOf(parent);
  throw new WikiError('not_found', `${resource} has no row ${quote(step)}. Add the row first.${asField}`, { resource });
}

function nested(path: readonly Segment[], value: Data): Data {
  return path.reduceRight<Data>((inner, segment) => {
    const record: DataRecord = {};
    setKey(record, nameOf(segment), inner);
    return record;
  }, value);
}
