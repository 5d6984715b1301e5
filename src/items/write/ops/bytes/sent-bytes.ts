import { isUtf8 } from 'node:buffer';
import { decode, encode } from '../../../../formats/core/charsets/encoding.js';
import { certainText } from '../../../../formats/core/charsets/sent-text.js';
import { type PageRules, whereToNameEncoding } from '../../../../settings/wiki-settings.js';
import type { Edit } from '../../edit.js';

/* Content that arrives as a file is decoded before anyone knows its page, and so without that page's settings. */

/** The bytes that an edit's content arrived as, unless they are UTF-8, which leaves nothing to decide. */
export function sentBytes(edit: Edit): Buffer | undefined {
  if (!('encoding' in edit) || !edit.encoding || edit.content === undefined) return undefined;
  const bytes = encode(edit.content, edit.encoding);
  return isUtf8(bytes) ? undefined : bytes;
}

/**
 * The edit with its content decoded as its page would be.
 * @throws WikiError `invalid` if the charset is still in doubt
 */
export function withContentDecodedBy<E extends Edit>({ charset }: PageRules, edit: E): E {
  const bytes = sentBytes(edit);
  if (!bytes) return edit;
  const mend = `${whereToNameEncoding} Or name it as the charset of the request's Content-Type.`;
  return { ...edit, content: certainText(decode(bytes, charset), mend) };
}
