import { isBlankCode, type Source } from '../core/source.js';
import type { Range } from '../core/splice.js';

/* On MoinMoin's pages, a block's braces may stand in the middle of a line. */

/**
 * Where the braces start that open a block after other text. They end the line, but for a `#!` call.
 * @param line a line, or what is left of one after a block has closed in it
 */
export function openerAfterText(source: Source, line: Range): number | undefined {
  const text = source.slice(line);
  let start = text.lastIndexOf('{{{');
  if (start < 0 || (text.startsWith('##') && source.startsLine(line.start))) return undefined;
  const tag = text.slice(start + 3).trimEnd();
  const isInlineCode = tag.includes('}}}') || tag.includes('`');
  if (isInlineCode || (tag !== '' && !tag.startsWith('#!'))) return undefined;
  while (text.charAt(start - 1) === '{') start -= 1;
  return line.start + start;
}

/**
 * The first braces, from an offset on, that close a block whose fences have this length. Braces
 * in a line of other text do not count if they only match ones that the block's own text has
 * opened, so nested JSON stays whole.
 */
export function closingBraces({ text }: Source, from: number, length: number): Range | undefined {
  const braces = /\{|\}+/g;
  braces.lastIndex = from;
  let depth = 0;
  for (let match = braces.exec(text); match; match = braces.exec(text)) {
    const [run] = match;
    const end = braces.lastIndex;
    if (run === '{') {
      depth += 1;
    } else if (run.length >= length && (run.length > depth || standsAlone(text, match.index, end, length))) {
      return { start: end - length, end };
    } else {
      depth = Math.max(0, depth - run.length);
    }
  }
  return undefined;
}

/** Whether a run of braces has the length of the fence, and a line to itself. */
function standsAlone(text: string, start: number, end: number, length: number): boolean {
  if (end - start !== length) return false;
  let before = start;
  let after = end;
  while (isBlankCode(text.charCodeAt(before - 1))) before -= 1;
  while (isBlankCode(text.charCodeAt(after))) after += 1;
  return (before === 0 || text.charAt(before - 1) === '\n') && /^(?:\r?\n|$)/.test(text.slice(after, after + 2));
}
