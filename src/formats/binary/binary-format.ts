import type { FormatDefinition } from '../core/format-definition.js';
import { opaqueBody } from '../core/opaque-body.js';
import { isBinary } from './is-binary.js';

const body = opaqueBody('binary', 'A binary page has no data and no items.');

/** Pictures, archives, programs and whatever else is not text. */
export const binaryFormat: FormatDefinition<'binary'> = {
  name: 'binary',
  label: 'binary',
  claimsBytes: isBinary,
  parse: () => body,
  childKinds: [],
};
