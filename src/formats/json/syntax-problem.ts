import { createRequire } from 'node:module';
import type * as Jsonc from 'jsonc-parser';
import { quote } from '../../errors.js';
import type { SourceProblem } from '../core/node.js';
import { skipSpaceBack } from './scan-members.js';

type Fault = ReturnType<typeof Jsonc.printParseErrorCode>;

const badEscape = 'A backslash starts no valid escape. Write a backslash itself as \\\\.';
const badNumber = 'A number is malformed. Write it like 12, -0.5 or 1e3, or put it in double quotes.';
const comment = 'JSON has no comments. Remove the comment.';

const details: Partial<Record<Fault, string>> = {
  InvalidNumberFormat: badNumber,
  UnexpectedEndOfNumber: badNumber,
  PropertyNameExpected: 'A key is missing. Write one in double quotes.',
  ValueExpected: 'A value is missing. Write one, or null.',
  ColonExpected: 'A colon is missing. Put one after the key.',
  CommaExpected: 'A comma is missing. Put one between the members.',
  CloseBraceExpected: 'An object is not closed. Add the }.',
  CloseBracketExpected: 'A list is not closed. Add the ].',
  EndOfFileExpected: 'More text follows the value. Remove it, or put the values in a list.',
  InvalidCommentToken: comment,
  UnexpectedEndOfComment: comment,
  UnexpectedEndOfString: 'A string is not closed on its line. Add the ", and write a line break as \\n.',
  InvalidUnicode: badEscape,
  InvalidEscapeCharacter: badEscape,
  InvalidCharacter: 'A string holds a control character. Write it as an escape, such as \\t.',
};

/** Explains text that the native parser refused; its own messages often lack the place. */
export function findSyntaxProblem(text: string): SourceProblem {
  // Loaded here because valid JSON, and so most runs of the command, never need it.
  const jsonc: typeof Jsonc = createRequire(import.meta.url)('jsonc-parser');
  let problem = invalid(0, 'The text is not JSON.');
  const stop = new Error('Only the first fault is of use.');
  const onError = (code: Jsonc.ParseErrorCode, offset: number, length: number): never => {
    problem = describe(text, jsonc.printParseErrorCode(code), offset, text.slice(offset, offset + length));
    throw stop;
  };
  try {
    jsonc.visit(text, { onError }, { disallowComments: true });
  } catch (error) {
    if (error !== stop) throw error;
  }
  return problem;
}

const invalid = (offset: number, detail: string): SourceProblem => ({ code: 'invalid', detail, offset });

function describe(text: string, fault: Fault, offset: number, token: string): SourceProblem {
  const before = skipSpaceBack(text, offset) - 1;
  if (text[before] === ',' && (token === '}' || token === ']')) {
    return invalid(before, `JSON allows no trailing comma. Remove the comma before the ${token}.`);
  }
  if (token.startsWith('#')) return invalid(offset, comment);
  if (/^[-\d]/.test(token) && (fault === 'InvalidSymbol' || /\d/.test(text[offset - 1] ?? ''))) {
    return invalid(offset, badNumber);
  }
  return invalid(offset, details[fault] ?? `${quote(token)} is not JSON. A string or a key needs double quotes.`);
}
