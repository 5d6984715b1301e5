/* A command line as it is being typed. Nothing in it is ever run or expanded. */

export type Quote = '' | "'" | '"';

export interface TypedLine {
  /** The words without their quoting. The last is the one at the cursor, and may be empty. */
  readonly words: string[];
  /** The quote that is still open at the cursor. */
  readonly quote: Quote;
}

/** @param isFish whether a backslash also escapes inside single quotes, as it does in fish */
export function splitLine(line: string, isFish = false): TypedLine {
  const words: string[] = [];
  let word: string | undefined;
  let quote: Quote = '';
  for (let index = 0; index < line.length; index += 1) {
    const char = line.charAt(index);
    const next = line.charAt(index + 1);
    const isEscape = quote === '' || (quote === '"' ? /["\\$`]/ : /['\\]/).test(next);
    if (char === '\\' && isEscape && (quote !== "'" || isFish)) {
      if (next !== '\n') word = (word ?? '') + next;
      index += 1;
    } else if (quote === '' && /[ \t\n]/.test(char)) {
      if (word !== undefined) words.push(word);
      word = undefined;
    } else if (quote === '' ? char === "'" || char === '"' : char === quote) {
      quote = quote === '' ? (char as Quote) : '';
      word ??= '';
    } else {
      word = (word ?? '') + char;
    }
  }
  return { words: [...words, word ?? ''], quote };
}

/**
 * Spells text so that bash takes it literally where `quote` is open. zsh and fish quote what they insert themselves.
 */
export function quoteForBash(text: string, quote: Quote): string {
  if (quote === "'") return text.replaceAll("'", `'\\''`);
  // Between double quotes, a backslash before `!` would stay.
  if (quote === '"') return text.replace(/["\\$`]/g, '\\$&').replaceAll('!', '"\\!"');
  return text.replace(/^#|[^\w#/:=.,+@%\-\P{ASCII}]/gu, '\\$&');
}
