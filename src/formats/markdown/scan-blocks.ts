import { createRequire } from 'node:module';
import type { MarkdownIt, default as MarkdownItFactory, Token } from 'markdown-it';
import { limitLookAhead, quotesCutFrom, quoteTriesOf } from '../commonmark-look-ahead.js';
import { willAllocate } from '../core/allocation.js';
import { conflictsOver, isMarkerLine } from '../core/conflict-markers.js';
import type { SourceProblem } from '../core/node.js';
import type { Source } from '../core/source.js';
import { type Range, spliceWithin } from '../core/splice.js';

/** The whole lines of one of CommonMark's leaf blocks, or of a pipe table. */
export interface LeafBlock extends Range {
  readonly type: 'heading' | 'paragraph' | 'fence' | 'code' | 'table';
  /** Whether it stands in a list or a quote. */
  readonly isNested: boolean;
}

export interface ScannedBlocks {
  /** In page order. */
  readonly blocks: readonly LeafBlock[];
  /** The limits that the text passes. */
  readonly problems: readonly SourceProblem[];
}

/** How many levels of tokens markdown-it opens. A quote takes one, and a list takes two. */
const deepestNesting = 100;

/** markdown-it keeps five numbers for each line, however short. */
const bytesPerCharacter = 16;
const bytesPerBlock = 512;

const typesByToken = new Map<string, LeafBlock['type']>([
  ['heading_open', 'heading'],
  ['paragraph_open', 'paragraph'],
  ['fence', 'fence'],
  ['code_block', 'code'],
  ['table_open', 'table'],
]);

let parser: MarkdownIt | undefined;

/** Loads markdown-it on first use, so that a command that reads no Markdown starts no slower. */
function loadParser(): MarkdownIt {
  if (!parser) {
    const create = createRequire(import.meta.url)('markdown-it') as typeof MarkdownItFactory;
    parser = create({ html: true, maxNesting: deepestNesting }).use(limitLookAhead);
  }
  return parser;
}

/** Finds the blocks in whole lines of Markdown. Only markdown-it's block rules run, and no inline rule. */
export function scanBlocks(source: Source, range: Range): ScannedBlocks & { readonly quoteTries: number } {
  const markdownIt = loadParser();
  // A space at the end of a line means nothing to a block rule, and it keeps the offsets as they are.
  const text = withoutConflictMarkers(source, range).replaceAll('\r', ' ');
  willAllocate(bytesPerCharacter * text.length);
  const state = new markdownIt.block.State(text, markdownIt, {}, []);

  // The rules make three tokens for each cell of a table. Those that are not needed share one object.
  const unneeded = new state.Token('', '', 0);
  const found: { type: LeafBlock['type']; isNested: boolean; token: Token }[] = [];
  let tooDeepLine: number | undefined;
  state.push = (name, tag, nesting) => {
    const type = typesByToken.get(name);
    const token = type ? new state.Token(name, tag, nesting) : unneeded;
    if (type) {
      willAllocate(bytesPerBlock);
      found.push({ type, isNested: state.level > 0, token });
    }
    state.level += nesting;
    const opensContainer = name === 'blockquote_open' || name === 'list_item_open';
    if (opensContainer && state.level >= deepestNesting) tooDeepLine ??= state.line;
    return token;
  };
  markdownIt.block.tokenize(state, 0, state.lineMax);

  const offsetOf = (line = 0): number => range.start + (state.bMarks[line] ?? text.length);
  const problems: SourceProblem[] = [];
  if (tooDeepLine !== undefined) {
    const detail = `Quotes nest ${deepestNesting} levels deep here, or lists half as many, so what follows may be left unread. Flatten them.`;
    problems.push({ code: 'too_large', detail, offset: offsetOf(tooDeepLine), limit: deepestNesting });
  }
  const cutLine = quotesCutFrom(state);
  if (cutLine !== undefined) {
    const detail = `Hundreds of quotes follow each other with no blank line, so from here on a quote ends at its last ">". Put blank lines between them.`;
    problems.push({ code: 'too_large', detail, offset: offsetOf(cutLine) });
  }
  return {
    blocks: found.map(({ type, isNested, token: { map } }) => ({
      type,
      isNested,
      start: offsetOf(map?.[0]),
      end: offsetOf(map?.[1]),
    })),
    problems,
    quoteTries: quoteTriesOf(state),
  };
}

/** Git's markers become blank lines. Markdown would take `=======` for an underline, and `<<<<<<<` for a row. */
function withoutConflictMarkers(source: Source, range: Range): string {
  const blanks = conflictsOver(source, range)
    .flatMap(({ start, end }) => [
      ...source.lines({ start: Math.max(start, range.start), end: Math.min(end, range.end) }),
    ])
    .filter((line) => isMarkerLine(source.slice(line)))
    .map(({ start, end }) => ({ start, end, text: ' '.repeat(end - start) }));
  return spliceWithin(source.text, range, blanks);
}

/** Whether a range holds one pipe table and nothing else. If so, the result is the table's lines. */
export function soleTable(source: Source, range: Range): Range | undefined {
  if (!source.slice(range).includes('|')) return undefined;
  const [first] = scanBlocks(source, range).blocks;
  if (first?.type !== 'table' || first.isNested) return undefined;
  const around = source.text.slice(range.start, first.start) + source.text.slice(first.end, range.end);
  return around.trim() === '' ? first : undefined;
}
