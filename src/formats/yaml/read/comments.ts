import type { Source } from '../../core/source.js';
import type { Range } from '../../core/splice.js';
import { columnOf, commentFollows, leadsLine, lineEnd, skipBlanks } from '../syntax/lines.js';
import type { Value, YamlMember } from '../syntax/tree.js';
import { yamlLibrary } from './compose.js';
import { lenientLexer } from './lenient-lexer.js';

/* These functions find the comments that belong to a member but lie outside its range. */

/**
 * The comment lines that stand right above a member, lined up with it. Above the first member they may as well be
 * about the whole collection or file, so they count only if the second member has such lines too.
 * @returns whole lines; if there are none, an empty range at the start of the member, or of the line that it starts
 */
export function commentsAbove(source: Source, { members, style }: Value, index: number): Range {
  const linesAbove = (position: number): Range => {
    const { start: offset } = members[position] as YamlMember;
    if (style === 'stream' || !leadsLine(source, offset)) return { start: offset, end: offset };
    const end = source.lineStart(offset);
    const column = columnOf(source, offset);
    let start = end;
    while (start > 0) {
      const line = source.lineStart(start - 1);
      const isComment = skipBlanks(source, line) === line + column && source.text[line + column] === '#';
      if (!isComment || line < (members[position - 1]?.end ?? 0)) break;
      start = line;
    }
    return { start, end };
  };
  const own = linesAbove(index);
  if (index > 0) return own;
  const second = members.length > 1 ? linesAbove(1) : undefined;
  return second && second.start < second.end ? own : { start: own.end, end: own.end };
}

/** The comment after a member that has its lines to itself between brackets, with the blanks ahead of it. */
export function commentBeside(source: Source, { start, end }: YamlMember): string {
  const next = skipBlanks(source, end);
  const from = source.text[next] === ',' ? next + 1 : end;
  if (!leadsLine(source, start) || !commentFollows(source, from)) return '';
  return source.text.slice(from, lineEnd(source, from)).replace(/^#/, ' #');
}

export interface YamlToken {
  readonly type: string | null;
  readonly text: string;
}

/** The tokens that make up a text, so that a `#`, `!` or `&` inside a scalar is not taken for syntax. */
export function tokensOf(text: string): YamlToken[] {
  const { CST } = yamlLibrary();
  const tokens: YamlToken[] = [];
  let isScalar = false;
  for (const lexeme of lenientLexer(yamlLibrary()).lex(text)) {
    const type: string | null = isScalar ? 'text' : CST.tokenType(lexeme);
    isScalar = type === 'scalar';
    if (!isScalar && type !== 'doc-mode' && type !== 'flow-error-end') tokens.push({ type, text: lexeme });
  }
  return tokens;
}

export const countComments = (text: string): number =>
  text.includes('#') ? tokensOf(text).filter(({ type }) => type === 'comment').length : 0;
