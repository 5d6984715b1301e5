import { definitionOf } from '../../../formats/registry.js';
import type { Item } from '../../../items/index.js';

/** What else on its page could be taken for a section or a block, when the editor was opened. */
export interface Lookalikes {
  /** Whether another had the very same text. */
  readonly hasTwin: boolean;
  /** How many had its name, or were unnamed as it was. Their addresses are numbered, as in `Log___2` and `__block2`. */
  readonly namesakes: number;
}

/** The sections and blocks in an item, at any depth. */
export function sectionsAndBlocksIn(item: Item): Item[] {
  if (item.kind === 'block' || !definitionOf(item.format).prose) return [];
  return item.children().flatMap((child) => (child.kind === 'field' ? [] : [child, ...sectionsAndBlocksIn(child)]));
}

const namesakesOf = ({ kind, node }: Item, parts: readonly Item[]): number =>
  parts.filter((part) => part.kind === kind && part.node.name === node.name).length;

const withText = (text: string | null, parts: readonly Item[]): Item[] =>
  parts.filter((part) => part.getContent('outer') === text);

export function lookalikesOf(item: Item): Lookalikes {
  const parts = item.kind === 'page' ? [] : sectionsAndBlocksIn(item.page);
  return { hasTwin: withText(item.getContent('outer'), parts).length > 1, namesakes: namesakesOf(item, parts) };
}

/**
 * Finds the section or block that the editor was opened on. It is recognised by its text if no other
 * had that text, and otherwise by its name if no namesake has come or gone since. Failing both, it
 * counts as gone, because a guess could change another item.
 * @param named the item that the editor's resource string names now
 */
export function findAgain(
  page: Item,
  named: Item | undefined,
  base: string | null,
  atOpening: Lookalikes,
): Item | undefined {
  const parts = sectionsAndBlocksIn(page);
  const byName = parts.find(({ kind, node }) => kind === named?.kind && node.outer.start === named.node.outer.start);
  const byText = atOpening.hasTwin ? [] : withText(base, parts);
  if (byText.length > 0) return byText.find((part) => part === byName) ?? byText[0];
  return byName && namesakesOf(byName, parts) === atOpening.namesakes ? byName : undefined;
}
