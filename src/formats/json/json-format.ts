import type { FormatDefinition } from '../core/format-definition.js';
import { claimsIfParsedOrUnheaded } from '../core/hints.js';
import { isCollection } from '../core/node.js';
import { findComments } from './comments.js';
import { parseCommentedJson, parseJsonBody } from './json-body.js';

/** The pages whose own readers allow comments and trailing commas. */
const commentedPage = /(?:\.jsonc|(?:^|\/)(?:tsconfig[^/]*|jsconfig)\.json)$/i;

export const jsonFormat: FormatDefinition<'json'> = {
  name: 'json',
  label: 'JSON',
  extensions: ['.json', '.jsonc'],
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
  parsePage: (source, pageName) =>
    commentedPage.test(pageName) ? parseCommentedJson(source) : parseJsonBody(source, source.whole),
  childKinds: ['field', 'row'],
  hasTypedValues: true,
  requiresValue: true,
  ignoresLineEnds: true,
  brackets: { comment: /\/\/.*|\/\*[\s\S]*?\*\//g },
  commentsIn: (content) => findComments(content).map(({ start, end }) => content.slice(start, end)),
  // A member between brackets. A comma before a space and a word is taken for prose.
  itemSigns: [{ pattern: /[{[]|,(?! [a-z]+ )/gi, bytes: 1000 }],
};
