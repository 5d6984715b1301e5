import type { Range } from '../../formats/core/splice.js';
import { definitionOf } from '../../formats/registry.js';
import type { Item } from '../../items/index.js';

/**
 * A part of a page or a section. The format has already found the fields, blocks and sections, so
 * only the prose between them is left to be parsed.
 */
export type MarkdownPart =
  | { readonly type: 'prose' | 'broken front matter'; readonly range: Range }
  /** The keys of the front matter, or `key:: value` fields on adjacent lines. */
  | { readonly type: 'fields'; readonly fields: readonly Item[] }
  | { readonly type: 'block' | 'section'; readonly item: Item };

/** The parts of an item's content in page order, with those of each section following that section. */
export function* partsWithin(item: Item): Generator<MarkdownPart> {
  const { content } = item.node;
  let offset = content.start;
  let index = 0;

  const frontMatter = frontMatterOf(item);
  if (frontMatter) {
    const fields: Item[] = [];
    for (
      let key = item.child(0);
      key && key.node.outer.start < frontMatter.range.end;
      key = item.child(fields.length)
    ) {
      fields.push(key);
    }
    if (frontMatter.isBroken) yield { type: 'broken front matter', range: frontMatter.range };
    else if (fields.length > 0) yield { type: 'fields', fields };
    offset = frontMatter.range.end;
    index = fields.length;
  }

  while (index < item.childCount) {
    const child = item.child(index) as Item;
    const { outer } = child.node;
    if (offset < outer.start) yield { type: 'prose', range: { start: offset, end: outer.start } };
    if (child.kind === 'field') {
      const fields: Item[] = [];
      offset = outer.start;
      for (let next: Item | undefined = child; next?.kind === 'field'; next = item.child(index)) {
        if (next.node.outer.start !== offset) break;
        fields.push(next);
        offset = next.node.outer.end;
        index += 1;
      }
      yield { type: 'fields', fields };
      continue;
    }
    yield { type: child.kind === 'section' ? 'section' : 'block', item: child };
    if (child.kind === 'section') yield* partsWithin(child);
    offset = outer.end;
    index += 1;
  }
  if (offset < content.end) yield { type: 'prose', range: { start: offset, end: content.end } };
}

/**
 * The lines from an opening `---` to its closing one, if the format took them for front matter: it
 * found typed keys or a fault there, or they hold only comments.
 */
function frontMatterOf(page: Item): { range: Range; isBroken: boolean } | undefined {
  const { source, body, kind } = page;
  const opening = source.lineAt(0);
  if (kind !== 'page' || source.slice(opening).trimEnd() !== '---') return undefined;

  let holdsOnlyComments = true;
  for (const line of source.lines({ start: opening.next, end: source.text.length })) {
    const text = source.slice(line).trimEnd();
    if (text !== '---' && text !== '...') {
      holdsOnlyComments &&= /^\s*(?:#|$)/.test(text);
      continue;
    }
    const range = { start: 0, end: line.next };
    const first = body.children.at(0);
    if (first && first.outer.start < line.start) {
      const isKey = first.kind === 'field' && definitionOf(first.body.format).hasTypedValues;
      return isKey ? { range, isBroken: false } : undefined;
    }
    const isBroken = body.problems.some(({ offset }) => offset < line.next);
    return isBroken || holdsOnlyComments ? { range, isBroken } : undefined;
  }
  return undefined;
}
