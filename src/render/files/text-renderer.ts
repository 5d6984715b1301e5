import { withLf } from '../../formats/core/source.js';
import { textPieces } from '../../formats/json-pieces.js';
import { Html, html } from '../core/html.js';
import type { Renderer } from '../core/renderer.js';
import { pictureOf } from './picture.js';

/** Each number is an element, and a browser crawls under many more than this. Later lines are shown without one. */
const mostNumberedLines = 50_000;

/** Shows logs, scripts and source code as they are. Nothing in them is a link or a macro. */
export const textRenderer: Renderer = {
  *write({ out, isIncluded }, item) {
    const text = item.getContent();
    const isListing = !isIncluded && item.kind === 'page';
    const picture = pictureOf(item);
    out.add(picture);
    if (picture && !isListing) return;
    if (isListing) out.add(html`<div class="listing">${lineNumbers(text)}`);
    const lines = withLf(text);
    // HTML drops a newline straight after `<pre>`, so a blank first line needs a second one.
    out.add(html`<pre>${lines.startsWith('\n') && '\n'}`);
    for (const piece of textPieces(lines)) {
      out.add(html`${withVisibleControls(piece)}`);
      yield;
    }
    out.add(html`</pre>\n${isListing && html`</div>\n`}`);
  },
  passages: (item) => [{ title: item.node.name, text: () => withoutColors(item.getContent()), item: () => item }],
  hasAnchor: (page, id) => /^L[1-9]\d*$/.test(id) && Number(id.slice(1)) <= numberedLines(page.getContent()),
};

function numberedLines(text: string): number {
  let count = 0;
  for (let start = 0; start < text.length && count < mostNumberedLines; count += 1) {
    start = text.indexOf('\n', start) + 1 || text.length;
  }
  return count;
}

/** One empty link for each line. The style sheet counts them, so that no number is in text that is copied or found. */
function lineNumbers(text: string): Html {
  const link = (line: number): string => `<a id="L${line}" href="#L${line}" tabindex="-1"></a>`;
  const links = Array.from({ length: numberedLines(text) }, (_, index) => link(index + 1));
  return html`<div class="line-numbers" aria-hidden="true">${Html.trusted(links.join(''))}</div>`;
}

/**
 * Puts a symbol such as ␛ in place of each control code but tab and line feed. A browser would drop a NUL, and would
 * start a line at a lone CR, which would put all later numbers out of step.
 */
function withVisibleControls(text: string): string {
  if (!/[^\t\n -\uffff]/.test(text)) return text;
  // A replacement with tens of millions of matches aborts V8, and a log with a hole has that many NULs.
  const units = Buffer.from(text, 'utf16le');
  for (let index = 0; index < text.length; index += 1) {
    const code = text.charCodeAt(index);
    if (code < 32 && code !== 9 && code !== 10) units.writeUInt16LE(0x2400 + code, index * 2);
  }
  return units.toString('utf16le');
}

/** A terminal's escape sequence ends in a letter, which would otherwise be searched as part of the next word. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: The sequence starts with the control code ESC.
const withoutColors = (text: string): string => text.replace(/\x1b\[[\d;?]{0,40}[A-Za-z]/g, '');
