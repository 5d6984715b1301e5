import { applySplices, type Range, replace } from '../../../formats/core/splice.js';
import { alignTexts, mergePages, offLoop, type PageSnapshot, pageWithText } from '../../../items/index.js';
import { asTyped } from '../form.js';

interface Line {
  readonly text: string;
  /** Undefined for a line that was typed, and takes the line end of its place. */
  readonly eol: string | undefined;
}

/** A browser shows a lone CR as a line end, so it is one here. */
function linesOf(text: string): Line[] {
  const parts = text.split(/(\r\n|\r|\n)/);
  const lines: Line[] = [];
  for (let index = 0; index < parts.length; index += 2) lines.push({ text: parts[index] ?? '', eol: parts[index + 1] });
  return lines.at(-1)?.text === '' ? lines.slice(0, -1) : lines;
}

/** A line that was typed over another keeps its line end, and the characters that a browser shows as U+FFFD. */
function typedOver(old: Line | undefined, text: string): Line {
  if (!old || asTyped(old.text) === old.text) return { text, eol: old?.eol };
  const [stored, typed] = [[...old.text], [...text]];
  const origins = alignTexts(stored.map(asTyped), typed);
  return { text: typed.map((character, at) => stored[origins[at] as number] ?? character).join(''), eol: old.eol };
}

/**
 * Gives back to what was typed over `base` all that a text box cannot hold. Lines that were not touched keep their very
 * characters, typed lines take the line end of their place, and the text ends with a newline only if `base` does.
 * @param defaultEol for a text that has no line end to go by
 */
export function asStored(base: string, typed: string, defaultEol = '\n'): string {
  const stored = linesOf(base);
  const textsOf = (text: string): string[] => linesOf(asTyped(text)).map((line) => line.text);
  const typedLines = textsOf(typed);
  const origins = alignTexts(textsOf(base), typedLines);
  const untouched = new Set(origins);
  const endsOpen = stored.length > 0 && stored.at(-1)?.eol === undefined;

  let eol = /\r?\n/.exec(base)?.[0] ?? defaultEol;
  /** The first stored line that has been neither kept nor typed over. */
  let next = 0;
  const lines = typedLines.map((text, index) => {
    const origin = origins[index] as number;
    const line = stored[origin] ?? typedOver(untouched.has(next) ? undefined : stored[next++], text);
    next = Math.max(next, origin + 1);
    if (line.eol?.endsWith('\n')) eol = line.eol;
    return endsOpen && index === typedLines.length - 1 ? line.text : line.text + (line.eol ?? eol);
  });
  return lines.join('');
}

/**
 * The text of a page with what was typed over `base`, merged with what has become of `base` meanwhile.
 * Where the two conflict, it has what was typed.
 * @param range where the page now has the item whose text was `base`
 */
export function withTypedText(
  page: PageSnapshot,
  range: Range,
  base: string,
  typed: string,
): { text: string; hasConflict: boolean } {
  const { source } = page;
  const pageWith = (text: string): string => {
    // An item that ended the page without a newline may have gained a successor.
    const lacksLineEnd = range.end < source.text.length && text !== '' && !text.endsWith('\n');
    return applySplices(source.text, [replace(range, lacksLineEnd ? text + source.eolAt(range.start) : text)]);
  };
  const ours = pageWith(asStored(base, typed, source.eolAt(range.start)));
  if (source.slice(range) === base) return { text: ours, hasConflict: false };

  const sides = {
    base: pageWithText(page, pageWith(base)),
    ours: pageWithText(page, ours),
    theirs: pageWithText(page, source.text),
  };
  const { bytes, conflicts } = mergePages(sides, { favor: 'ours' });
  return { text: new TextDecoder().decode(bytes), hasConflict: conflicts.length > 0 };
}

export const withTypedTextOffLoop = offLoop(import.meta.url, { withTypedText });
