import { finish, type Steps } from '../../formats/core/chunks/steps.js';
import type { Body } from '../../formats/core/node.js';
import type { Item } from '../../items/index.js';
import { partsWithin } from './layout.js';
import { type LinkDefinitions, longestProse, parseBlocks, parseInline, plainText } from './parser.js';

/** What holds for a whole page, whichever part of it is shown. */
export interface MarkdownDocument {
  readonly definitions: LinkDefinitions;
  /** The anchor that GitHub gives each section, by the offset of its heading. */
  readonly slugsByOffset: ReadonlyMap<number, string>;
  readonly slugs: ReadonlySet<string>;
}

const cache = new WeakMap<Body, MarkdownDocument>();

/** The document that an item is a part of. */
export function documentOf(item: Item): MarkdownDocument {
  const { body } = rootOf(item);
  if (!cache.has(body)) finish(readDocument(item));
  return cache.get(body) as MarkdownDocument;
}

function rootOf(item: Item): Item {
  let root = item;
  for (let outer = item.parent; outer; outer = outer.parent) {
    if (outer.definition.prose === item.definition.valueProse) root = outer;
  }
  return root;
}

/** Does in steps the work of the first `documentOf` on a page. */
export function* readDocument(item: Item): Steps {
  const root = rootOf(item);
  if (cache.has(root.body)) return;
  const definitions: LinkDefinitions = {};
  const sections: Item[] = [];
  for (const part of root.definition.prose ? partsWithin(root) : []) {
    if (part.type === 'section') sections.push(part.item);
    const text = part.type === 'prose' ? root.source.slice(part.range) : '';
    if (text.includes(']:') && text.length <= longestProse) parseBlocks(text, definitions);
    yield;
  }

  const slugsByOffset = new Map<number, string>();
  const slugs = new Set<string>();
  const repeats = new Map<string, number>();
  for (const { name, node } of sections) {
    const base = slugOf(plainText(parseInline(name.slice(0, longestProse), definitions)));
    let slug = base;
    while (slugs.has(slug)) {
      const ordinal = (repeats.get(base) ?? 0) + 1;
      repeats.set(base, ordinal);
      slug = `${base}-${ordinal}`;
    }
    slugs.add(slug);
    slugsByOffset.set(node.outer.start, slug);
    yield;
  }
  cache.set(root.body, { definitions, slugsByOffset, slugs });
}

/** GitHub's rule: lower case, no punctuation but `-` and `_`, and a hyphen for each space. */
const slugOf = (title: string): string =>
  title
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}\p{Pc} -]/gu, '')
    .replaceAll(' ', '-');
