import { type Fragment, type Html, html } from '../../render/core/html.js';
import { notShown } from '../../render/data/data-html.js';

const mostLines = 400;
const longestLine = 2000;

/** A unified diff of one text. Where one line replaces another, the part that differs is marked. */
export function diffHtml(diff: string): Fragment {
  const all = diff.split('\n').slice(2, -1);
  const lines = all
    .slice(0, mostLines)
    .filter((line) => !line.startsWith('\\'))
    .map((line) => (line.length > longestLine ? `${line.slice(0, longestLine)}…` : line.replace(/\r$/, '')));
  const shown = lines.map((line, at) => {
    const sign = (step: number): string | undefined => lines[at + step]?.[0];
    if (line.startsWith('@@')) return at > 0 && html`<span class="gap">⋯</span>`;
    if (line.startsWith('-')) {
      const isPair = sign(-1) !== '-' && sign(1) === '+' && sign(2) !== '+';
      return html`<del>${marked(line, isPair ? lines[at + 1] : undefined)}</del>`;
    }
    if (!line.startsWith('+')) return html`<span>${line.slice(1)}</span>`;
    const isPair = sign(-2) !== '-' && sign(-1) === '-' && sign(1) !== '+';
    return html`<ins>${marked(line, isPair ? lines[at - 1] : undefined)}</ins>`;
  });
  return lines.length > 0 && html`<div class="diff">${shown}</div>${notShown(all.length, mostLines)}`;
}

/** Compares whole words, since the letters that `idle` and `offline` share mean nothing. */
function marked(line: string, other: string | undefined): Html | string {
  if (other === undefined) return line.slice(1);
  const wordsOf = (text: string): string[] => text.slice(1).match(/[\p{L}\p{N}]+|./gsu) ?? [];
  const [own, others] = [wordsOf(line), wordsOf(other)];
  const most = Math.min(own.length, others.length);
  let [start, end] = [0, 0];
  while (start < most && own[start] === others[start]) start += 1;
  while (start + end < most && own.at(-1 - end) === others.at(-1 - end)) end += 1;
  const differing = own.slice(start, own.length - end);
  return html`${own.slice(0, start)}${differing.length > 0 && html`<mark>${differing}</mark>`}${own.slice(own.length - end)}`;
}
