import type { FormatDefinition } from '../core/format-definition.js';
import { claimsIfParsedOrUnheaded } from '../core/hints.js';
import { isCollection } from '../core/node.js';
import { parseJsonBody } from './json-body.js';

export const jsonFormat: FormatDefinition<'json'> = {
  name: 'json',
  label: 'JSON',
  extensions: ['.json'],
  claimsPage: claimsIfParsedOrUnheaded,
  fenceNames: ['json'],
  detect(source, range) {
    const opener = /\s*(?:\{\s*["}]|\[)/y;
    opener.lastIndex = range.start;
    if (!opener.test(source.text) || opener.lastIndex > range.end) return undefined;
    const body = parseJsonBody(source, range);
    return isCollection(body) ? body : undefined;
  },
  parse: parseJsonBody,
  childKinds: ['field', 'row'],
  hasTypedValues: true,
  requiresValue: true,
  ignoresLineEnds: true,
  // A member between brackets. A comma before a space and a word is taken for prose.
  itemSigns: [{ pattern: /[{[]|,(?! [a-z]+ )/gi, bytes: 1000 }],
};
