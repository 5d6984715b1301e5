import { quote, WikiError } from '../../errors.js';

export interface ExpressionToken {
  /** A `column` is a name in backticks, which is never a keyword. A backtick in the name is doubled. */
  readonly type: 'number' | 'string' | 'name' | 'column' | 'symbol' | 'end';
  /** For a string or a column, without quotes and escapes. */
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

const longestExpression = 10_000;

const shapes: readonly [ExpressionToken['type'], RegExp][] = [
  ['number', /(?:\d+(?:\.\d+)?|\.\d+)(?:e[+-]?\d+)?/iy],
  ['string', /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'/y],
  ['column', /`(?:[^`]|``)+`/y],
  // A dot continues a name (`metadata.board`), unless a method call follows it.
  ['name', /[\p{L}_][\p{L}\p{M}\p{N}_]*(?:\.[\p{L}\p{M}\p{N}_]+(?![\p{L}\p{M}\p{N}_]|\s*\())*/uy],
  ['symbol', /[=!<>]=|<>|\/\/|[-+*/%<>=()[\],.:]/y],
];

const escapes: Readonly<Record<string, string>> = { n: '\n', t: '\t', r: '\r', '\\': '\\', '"': '"', "'": "'" };

export const syntaxError = (source: string, offset: number, cause: string): WikiError =>
  new WikiError('bad_request', `The expression ${quote(source)} ${cause} at character ${offset + 1}.`);

/** The last token is always `end`. */
export function tokenize(source: string): ExpressionToken[] {
  if (source.length > longestExpression) {
    throw new WikiError('too_large', `An expression may have ${longestExpression} characters at most.`, {
      limit: longestExpression,
    });
  }
  const tokens: ExpressionToken[] = [];
  let offset = 0;
  while (offset < source.length) {
    if (/\s/.test(source.charAt(offset))) {
      offset += 1;
    } else {
      const token = tokenAt(source, offset);
      tokens.push(token);
      offset = token.end;
    }
  }
  return [...tokens, { type: 'end', text: '', start: source.length, end: source.length }];
}

function tokenAt(source: string, start: number): ExpressionToken {
  for (const [type, shape] of shapes) {
    shape.lastIndex = start;
    const text = shape.exec(source)?.[0];
    if (text !== undefined) return { type, text: meaningOf(type, text), start, end: start + text.length };
  }
  const character = source.charAt(start);
  const cause = `"'\``.includes(character) ? 'opens a quote that it never closes' : `has a stray ${quote(character)}`;
  throw syntaxError(source, start, cause);
}

function meaningOf(type: ExpressionToken['type'], text: string): string {
  if (type === 'column') return text.slice(1, -1).replaceAll('``', '`');
  if (type !== 'string') return text;
  return text.slice(1, -1).replace(/\\(.)/g, (whole, letter: string) => escapes[letter] ?? whole);
}
