import { decodeHTML } from 'entities/decode';
import type { Html } from './html.js';

/** The tags that stand inside a word or a sentence. Any other tag separates words. */
const inlineTags = new Set(['a', 'code', 'del', 'em', 's', 'small', 'span', 'strong', 'sub', 'sup', 'u']);

/** What a reader sees of some HTML that a renderer wrote. A picture gives its description. */
export function plainTextOf(markup: Html): string {
  const text = String(markup).replace(/<\/?(\w+)[^<>]*>/g, (tag, name: string) => {
    if (name === 'img') return ` ${/ alt="([^"]*)"/.exec(tag)?.[1] ?? ''} `;
    return inlineTags.has(name) ? '' : ' ';
  });
  return decodeHTML(text);
}
