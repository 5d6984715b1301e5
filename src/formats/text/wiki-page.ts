import type { HintedPage } from '../core/format-definition.js';
import { hasWikiSign } from '../core/hints.js';
import type { Source } from '../core/source.js';
import { foreignNames } from '../markup/foreign-clues.js';
import { TextSample } from '../markup/text-sample.js';
import { wikiSigns } from '../markup/wiki-signs.js';

const outputName = /\.(?:log(?:\.\d+)?|out|err)$/i;
/** These hold prose of their own. */
const documentName = /\.(?:diff|patch|html?|xml|svg|rst|tex|pem)$/i;

/** The comments and strings of programs that can span lines. One that is never closed runs to the end. */
const commentOrString = new RegExp(
  [
    /(?<![\w/.*])\/\*[\s\S]*?(?:\*\/|$)/,
    /<!--[\s\S]*?(?:-->|$)/,
    /--\[\[[\s\S]*?(?:\]\]|$)/,
    /<#[\s\S]*?(?:#>|$)/,
    /(?<![^\n])=(?:begin|pod|head1)\b[\s\S]*?(?:\n=(?:end|cut)|$)/,
    /"""[\s\S]*?(?:"""|$)/,
    /'{3}[\s\S]*?(?:'{3}|$)/,
    /<<[-~]? ?['"]?([A-Z_]{2,20})['"]?(?![\w>])[\s\S]*?(?:\n[ \t]*\1\b|$)/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'g',
);

// A pattern with `\p{L}` is slow to compile. In a function, that waits until it is used.
/** Bold text, a macro or a link. */
const inlineMarkup = (): RegExp => /^'{3}[^']+'{3} \S|^\{\{\w+(?:\(.*\))?\}\}|(?:^|\s)\[\[[\p{L}/][^[\]]*\]\]/u;

/** Whether a page that has the name of a log, a script or a program is a wiki page about such a file. */
export function isWikiPage(page: HintedPage): boolean {
  const { name, source } = page;
  if (outputName.test(name)) return opensAsWikiPage(source);
  if (!hasWikiSign(page)) return isProse(name, source);
  const outside = source.withText(withoutComments(source.text));
  return !wikiSigns(outside).next().done || isProse(name, outside);
}

/** A program may print anything, so only the first line of a log counts, which no append can change. */
function opensAsWikiPage(source: Source): boolean {
  const start = Math.max(0, source.text.search(/\S/));
  const line = source.slice(source.lineAt(source.lineStart(start)));
  const [sign] = wikiSigns(source.withText(line));
  // A heading below the top level is a banner, such as `=== test session starts ===`.
  return sign ? (sign.level ?? 1) === 1 : line.startsWith('{{{');
}

/** What is never closed stays, and so does what takes one line, which may be bold text. */
function withoutComments(text: string): string {
  // With a line end added, only what is never closed can reach the end.
  const padded = `${text}\n`;
  return padded.replace(commentOrString, (found: string, _word: string | undefined, start: number) =>
    start + found.length < padded.length && found.includes('\n') ? '' : found,
  );
}

/** A page such as `Node.js` or `Makefile` may have no heading. It then shows itself by having prose and no code. */
function isProse(name: string, source: Source): boolean {
  const { lines, clues, hasSentence, hasWikiProse } = new TextSample(source, source.whole, []);
  const opening = lines[0]?.text ?? '';
  if (clues.length > 0) return false;
  if (inlineMarkup().test(opening)) return true;
  if (documentName.test(name)) return false;
  if (foreignNames.some(({ pattern, weight }) => weight === 'weak' && pattern.test(name))) {
    return hasWikiProse || (hasSentence && /^[\p{Lu}\p{Lo}]/u.test(opening));
  }
  // A word in capitals starts a line of a Dockerfile, of SQL or of a batch file.
  return (hasWikiProse || hasSentence) && /^(?:\p{Lu}\p{Ll}*,? |\p{Lo})/u.test(opening);
}
