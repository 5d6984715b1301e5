import { createRequire } from 'node:module';
import type * as Yaml from 'yaml';
import { willAllocate } from '../../core/allocation.js';
import type { SourceProblem } from '../../core/node.js';
import type { Source } from '../../core/source.js';
import type { Range } from '../../core/splice.js';
import { tooDeep } from '../../structured/rules.js';
import { lenientLexer } from './lenient-lexer.js';

/** Ends a parse at its first fatal problem. It never leaves this folder. */
export class Unreadable extends Error {
  constructor(readonly problem: SourceProblem) {
    super(problem.detail);
  }
}

/** A document as the library reads it. Its offsets count from the start of the range. */
export interface Composed {
  readonly token: Yaml.CST.Document;
  readonly contents: Yaml.ParsedNode;
  /** The offset of the `...` that ends the document, if it has one. */
  readonly endMarker: number | undefined;
}

interface Composition {
  readonly documents: readonly Composed[];
  readonly tokenCount: number;
}

/** The library takes some 300 bytes a token while it parses; this keeps it inside Node's default heap. */
export const mostTokens = 5_000_000;

const bytesPerToken = 150;

/** Scalars stay text and keys go unchecked: the library's numbers round, and its check of keys is quadratic. */
const options = {
  schema: 'failsafe',
  resolveKnownTags: false,
  merge: false,
  uniqueKeys: false,
  keepSourceTokens: true,
} as const;

const quoteIt = 'Put the value in quotes if it is text.';
const remedies: Partial<Record<Yaml.ErrorCode, string>> = {
  BAD_INDENT: 'Line up the members of each record or list, and close every bracket.',
  BAD_SCALAR_START: quoteIt,
  BLOCK_AS_IMPLICIT_KEY: 'Check the indentation, and put a value that holds ": " in quotes.',
  TAB_AS_INDENT: 'Indent with spaces.',
  BAD_DQ_ESCAPE: 'Write a backslash as \\\\, or use single quotes.',
};

let library: typeof Yaml | undefined;

/** Loads the library on first use, as importing it takes longer than most commands do. */
export function yamlLibrary(): typeof Yaml {
  library ??= createRequire(import.meta.url)('yaml') as typeof Yaml;
  return library;
}

/** The composer gives the place of a fault as an offset, a range or a token. */
type ErrorSource = number | number[] | { offset: number };

function offsetOf(where: ErrorSource): number {
  if (typeof where === 'number') return where;
  return Array.isArray(where) ? (where[0] ?? 0) : where.offset;
}

/** Reads the documents in a range with the library, and throws `Unreadable` at the first fault. */
export function compose(source: Source, range: Range): Composition {
  const attempt = (end: number, lexer: Yaml.Lexer): Composition | Unreadable => {
    try {
      return composeWith(lexer, source, { start: range.start, end });
    } catch (error) {
      if (error instanceof Unreadable) return error;
      throw error;
    }
  };
  const strict = attempt(range.end, new (yamlLibrary().Lexer)());
  if (!(strict instanceof Unreadable)) return strict;
  if (strict.problem.code !== 'invalid') throw strict;
  const lenient = attempt(range.end, lenientLexer(yamlLibrary()));
  if (!(lenient instanceof Unreadable)) return lenient;

  // A quote or bracket that is never closed runs on far past its place, which only the strict reading
  // finds. The lenient reading has the true fault if all the lines above that one are sound.
  const faultyLine = source.lineStart(lenient.problem.offset);
  const isSoundAbove =
    faultyLine > strict.problem.offset && !(attempt(faultyLine, lenientLexer(yamlLibrary())) instanceof Unreadable);
  throw isSoundAbove ? lenient : strict;
}

function composeWith(lexer: Yaml.Lexer, source: Source, range: Range): Composition {
  const composer = new (yamlLibrary().Composer)(options);
  // The composer catches some errors and reports them again, so the first one is kept.
  let first: Unreadable | undefined;
  const fail = (offset: number, message: string, remedy = ''): never => {
    const detail = `${message.slice(0, 200)}. ${remedy}`.trim();
    first ??= new Unreadable({ code: 'invalid', detail, offset: Math.min(range.start + offset, range.end) });
    throw first;
  };
  // The composer's own handler builds an Error for every fault and every unknown tag, which takes
  // seconds on a large file.
  const onError = (where: ErrorSource, code: Yaml.ErrorCode, message: string, isWarning = false): void => {
    if (!isWarning) fail(offsetOf(where), message, remedies[code]);
  };
  Object.assign(composer, { onError });

  const tokens: { token: Yaml.CST.Document; endMarker: number | undefined }[] = [];
  const documents: Yaml.Document.Parsed[] = [];
  const counter = { tokenCount: 0 };
  let composedCount = 0;
  for (const token of tokenise(lexer, source, range, counter)) {
    const last = tokens.at(-1);
    if (token.type === 'error') fail(token.offset, token.message);
    if (token.type === 'document') tokens.push({ token, endMarker: undefined });
    if (token.type === 'doc-end' && last) last.endMarker = token.offset;
    // The composer cannot be stopped, and makes a node of each of the tokens since the last call.
    willAllocate(bytesPerToken * (counter.tokenCount - composedCount));
    composedCount = counter.tokenCount;
    documents.push(...composer.next(token));
  }
  documents.push(...composer.end(true, range.end - range.start));
  const composed = tokens.map((entry, at) => ({ ...entry, contents: documents[at]?.contents as Yaml.ParsedNode }));
  return { documents: composed, ...counter };
}

/** Runs the library's parser, and stops it at the limits while its stack is still small. */
function* tokenise(
  lexer: Yaml.Lexer,
  source: Source,
  range: Range,
  counter: { tokenCount: number },
): Generator<Yaml.CST.Token> {
  const parser = new (yamlLibrary().Parser)();
  checkTokenCount(source, range);
  for (const lexeme of lexer.lex(source.slice(range))) {
    const offset = range.start + parser.offset;
    counter.tokenCount += 1;
    willAllocate(bytesPerToken);
    yield* parser.next(lexeme);
    // Besides the open collections, the stack holds the document and at most one scalar.
    if (parser.stack.length > source.nesting + 2) {
      // The fault `a: b: c` leaves a record open, so many of them look like deep nesting. Handing
      // the tokens to the composer lets it report that fault first.
      if (!parser.stack.some(({ type }) => type === 'flow-collection')) yield* parser.end();
      throw new Unreadable(tooDeep(offset, source.nesting));
    }
  }
  yield* parser.end();
}

/** Counting is several times faster than parsing, and keeps nothing. A character makes at most three tokens. */
function checkTokenCount(source: Source, range: Range): void {
  if ((range.end - range.start) * 3 < mostTokens) return;
  let count = 0;
  for (const _ of new (yamlLibrary().Lexer)().lex(source.slice(range))) {
    count += 1;
    if (count <= mostTokens) continue;
    const detail = `The YAML has more than ${mostTokens} tokens. Split it into several pages, or store it as JSON.`;
    throw new Unreadable({ code: 'too_large', detail, offset: range.start, limit: mostTokens });
  }
}
