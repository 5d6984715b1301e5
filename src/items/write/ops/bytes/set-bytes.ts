import { WikiError } from '../../../../errors.js';
import type { PageSnapshot, ReadBytes } from '../../../model/page-snapshot.js';
import type { Edit, SetEdit } from '../../edit.js';

export type BytesEdit = SetEdit & { bytes: Buffer };

/** Whether an edit stores bytes. `editFromCaller` has made a buffer of them by now. */
export const isBytesEdit = (edit: Edit): edit is BytesEdit => edit.op === 'set' && edit.bytes !== undefined;

/**
 * The page that an edit's bytes make. They are stored as they are, as a file that is copied into the folder would be,
 * so text that does not parse is a problem of the page and no reason to refuse it.
 */
export function pageOfBytes(page: string, edit: BytesEdit, readBytes: ReadBytes): PageSnapshot {
  if (edit.content !== undefined || edit.data !== undefined || edit.as !== undefined) {
    throw new WikiError('bad_request', '"bytes" are stored as they are, and go with no "content", "data" or "as".');
  }
  return readBytes(page, edit.bytes);
}
