import type { MarkdownIt, StateBlock } from 'markdown-it';

/*
 * markdown-it's rules for a quote and for a link's definition read on to the next blank line, and may
 * then start again one line further down. Without limits, that takes quadratic time.
 */

/** A link's definition that goes on for more lines is read as a paragraph. */
const longestDefinition = 100;

/** How often lines without `>` may be tried as the continuation of a quote above them. */
export const freeTries = 50_000;
const triesPerLine = 4;

/** What each parse has spent on such tries, and the line at which it had spent too much. */
const triesByParse = new WeakMap<StateBlock, { count: number; exhaustedAt?: number }>();

/** A plugin that keeps markdown-it's block rules linear. */
export function limitLookAhead(parser: MarkdownIt): void {
  // No line gets past the rule for paragraphs, so this one runs only as a test of where those two blocks end.
  parser.block.ruler.after('paragraph', 'look_ahead_limit', endsLookAhead, { alt: ['blockquote', 'reference'] });
}

/** The line from which a parse ended every quote at its last `>`, if it had to. */
export const quotesCutFrom = (state: StateBlock): number | undefined => triesByParse.get(state)?.exhaustedAt;

export const quoteTriesOf = (state: StateBlock): number => triesByParse.get(state)?.count ?? 0;

function endsLookAhead(state: StateBlock, line: number): boolean {
  if (state.parentType === 'reference') return line - state.line > longestDefinition;
  if (state.parentType !== 'blockquote') return false;
  const tries = triesByParse.get(state) ?? { count: 0 };
  triesByParse.set(state, tries);
  tries.count += 1;
  if (tries.count <= freeTries + triesPerLine * state.bMarks.length) return false;
  tries.exhaustedAt ??= line;
  return true;
}
