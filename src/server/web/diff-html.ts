import { type Fragment, type Html, html } from '../../render/core/html.js';
import { notShown } from '../../render/data/data-html.js';

const mostLines = 400;
const longestLine = 2000;

/** A unified diff of one text. Where one line replaces another, the part that differs is marked. */
export function diffHtml(diff: string): Fragment {
  if (diff.startsWith('Binary files '))
    return html`<p class="empty">The page is binary, so there are no lines to compare.</p>`;
  const all = diff.split('\n').slice(2, -1);
  const lines = all
    .slice(0, mostLines)
    .filter((line) => !line.startsWith('\\'))
    .map((line) => (line.length > longestLine ? `${line.slice(0, longestLine)}…` : line.replace(/\r$/, '')));
  const shown = lines.map((line, index) => {
    const sign = (step: number): string | undefined => lines[index + step]?.[0];
    if (line.startsWith('@@')) return index > 0 && html`<span class="gap">⋯</span>`;
    if (line.startsWith('-')) {
      const isPair = sign(-1) !== '-' && sign(1) === '+' && sign(2) !== '+';
      return html`<del>${marked(line, isPair ? lines[index + 1] : undefined)}</del>`;
    }
    if (!line.startsWith('+')) return html`<span>${line.slice(1)}</span>`;
    const isPair = sign(-2) !== '-' && sign(-1) === '-' && sign(1) !== '+';
    return html`<ins>${marked(line, isPair ? lines[index - 1] : undefined)}</ins>`;
  });
  return lines.length > 0 && html`<div class="diff">${shown}</div>${notShown(all.length, mostLines)}`;
}

/** Compares whole words, since the letters that `idle` and `offline` share mean nothing. */
function marked(line: string, other: string | undefined): Html | string {
  if (other === undefined) return line.slice(1);
  const wordsOf = (text: string): string[] => text.slice(1).match(/[\p{L}\p{N}]+|./gsu) ?? [];
  const own = wordsOf(line);
  const others = wordsOf(other);
  const most = Math.min(own.length, others.length);
  let sameAtStart = 0;
  let sameAtEnd = 0;
  while (sameAtStart < most && own[sameAtStart] === others[sameAtStart]) sameAtStart += 1;
  while (sameAtStart + sameAtEnd < most && own.at(-1 - sameAtEnd) === others.at(-1 - sameAtEnd)) sameAtEnd += 1;
  const differing = own.slice(sameAtStart, own.length - sameAtEnd);
  return html`${own.slice(0, sameAtStart)}${differing.length > 0 && html`<mark>${differing}</mark>`}${own.slice(own.length - sameAtEnd)}`;
}
