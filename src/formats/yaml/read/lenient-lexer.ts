import type * as Yaml from 'yaml';

/** The private members of the library's lexer that are used here. The tests against PyYAML hold them in place. */
interface LexerInternals {
  /** The least indentation at which a value may go on. */
  indentNext: number;
  parseQuotedScalar(): Generator<string, unknown>;
  parseFlowCollection(): Generator<string, unknown>;
}

/**
 * A lexer for which indentation does not count inside quotes or brackets, as it does not for PyYAML.
 * YAML itself wants such lines indented more than their key. The text is not changed, so ranges stay exact.
 */
export function lenientLexer({ Lexer }: typeof Yaml): Yaml.Lexer {
  const lexer = new Lexer();
  const internals = lexer as unknown as LexerInternals;
  for (const method of ['parseQuotedScalar', 'parseFlowCollection'] as const) {
    const parse = internals[method];
    internals[method] = function* () {
      const { indentNext } = internals;
      internals.indentNext = 0;
      const next = yield* parse.call(internals);
      internals.indentNext = indentNext;
      return next;
    };
  }
  return lexer;
}
