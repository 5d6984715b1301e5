import { posix } from 'node:path';
import { unescapeText } from '../../resource/segment.js';

/*
 * A reference can leave out a page's folder and its ending, and can spell the rest in several ways. Which page it means
 * then depends on what pages exist. The words of the name are in every spelling, so they tell cheaply, and without
 * regard to other pages, that a reference cannot mean a page.
 */

/** Stands among the words of a target that may mean any page. */
const anyPage = '*';

const wordsIn = (text: string): string[] =>
  text
    .normalize('NFC')
    .toLowerCase()
    .match(/[\p{L}\p{N}]+/gu) ?? [];

export function percentDecoded(text: string): string {
  // A percent sign that starts no escape stands for itself.
  return text.replace(/(?:%[\da-f]{2})+/gi, (escapes) => Buffer.from(escapes.replaceAll('%', ''), 'hex').toString());
}

export function wordsOfTarget(target: string): string[] {
  const hasEntityOrNoName = /&#?\w+;|^[./]+(?:#|$)/.test(target);
  if (hasEntityOrNoName) return [anyPage];
  return wordsIn(/[%~]/.test(target) ? `${target} ${unescapeText(percentDecoded(target))}` : target);
}

/** Makes a test of whether targets with certain words may mean one of these pages. */
export function mayNameAnyOf(pages: readonly string[]): (words: readonly string[]) => boolean {
  // Each name is filed under its last word, which most often is the number that tells it from its neighbours.
  const byLastWord = new Map<string, string[][]>();
  for (const page of pages) {
    const words = wordsIn(posix.parse(page).name);
    const last = words.at(-1);
    if (last === undefined) return () => true;
    byLastWord.set(last, [...(byLastWord.get(last) ?? []), words]);
  }
  return (words) =>
    words.some(
      (word) => word === anyPage || byLastWord.get(word)?.some((name) => name.every((part) => words.includes(part))),
    );
}
