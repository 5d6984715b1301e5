import { finish } from '../core/chunks/steps.js';
import type { FormatDefinition } from '../core/format-definition.js';
import { claimsIfParsedOrUnheaded } from '../core/hints.js';
import { isCollection } from '../core/node.js';
import type { Source } from '../core/source.js';
import type { Range } from '../core/splice.js';
import { findComments } from './comments.js';
import { parseCommentedJson, parseJsonBody } from './json-body.js';
import { jsonChunkLength, readJsonChunks } from './json-chunks.js';

/** The pages whose own readers allow comments and trailing commas. */
const commentedPage = /(?:\.jsonc|(?:^|\/)(?:tsconfig[^/]*|jsconfig)\.json)$/i;

function opensCollection(source: Source, range: Range): boolean {
  const opener = /\s*(?:\{\s*["}]|\[)/y;
  opener.lastIndex = range.start;
  return opener.test(source.text) && opener.lastIndex <= range.end;
}

export const jsonFormat: FormatDefinition<'json'> = {
  name: 'json',
  label: 'JSON',
  guide: {
    grammar: 'json',
    title: 'JSON',
    summary: 'Names and text stand in double quotes. Commas go between values, but not after the last.',
    examples: {
      'Names with values': '{"board": "bbb", "ram": 512}',
      'A list': '["arm", "x86"]',
      'Yes, no and nothing': '[true, false, null]',
      'A quote and a new line in text': '["a \\"b\\"\\nc"]',
    },
  },
  extensions: ['.json', '.jsonc'],
  claimsPage: claimsIfParsedOrUnheaded,
  fenceNames: ['json'],
  detect(source, range) {
    if (!opensCollection(source, range)) return undefined;
    // A long text without chunks is not valid, and finding out why would take another pass over it.
    const isLong = range.end - range.start >= 2 * jsonChunkLength;
    if (isLong && !finish(readJsonChunks(source, range, jsonChunkLength))) return undefined;
    const body = parseJsonBody(source, range);
    return isCollection(body) ? body : undefined;
  },
  parse: (source, range) => parseJsonBody(source, range),
  parsePage: (source, pageName) =>
    commentedPage.test(pageName) ? parseCommentedJson(source) : parseJsonBody(source, source.whole),
  *parseAhead(source, pageName) {
    if (commentedPage.test(pageName) || !opensCollection(source, source.whole)) return false;
    return (yield* readJsonChunks(source, source.whole, jsonChunkLength)) !== undefined;
  },
  *parseBlockAhead(source, range) {
    if (opensCollection(source, range)) yield* readJsonChunks(source, range, jsonChunkLength);
  },
  childKinds: ['field', 'row'],
  hasTypedValues: true,
  requiresValue: true,
  ignoresLineEnds: true,
  brackets: { comment: /\/\/.*|\/\*[\s\S]*?\*\//g },
  commentsIn: (content) => findComments(content).map(({ start, end }) => content.slice(start, end)),
  // A member between brackets. A comma before a space and a word is taken for prose.
  itemSigns: [{ pattern: /[{[]|,(?! [a-z]+ )/gi, bytes: 1400 }],
};
