import type { Data } from '../../formats/core/data.js';
import type { Item } from '../../items/index.js';
import type { Passage } from './renderer.js';
import { textAround } from './source-text.js';

/**
 * The text to search in prose. A table's own passage is its header, and each row is one more.
 * @param withoutMarks drops the marks of the prose's syntax, which would clutter a snippet
 */
export function* prosePassages(
  item: Item,
  parts: readonly Item[],
  withoutMarks: (text: string) => string,
): Generator<Passage> {
  const { name: title, fence } = item.node;
  const { columns, children } = item.body;
  if (!columns) {
    const text = (): string => {
      const written = textAround(item, parts);
      // A block shows its marks as they are written.
      return fence ? written : withoutMarks(written);
    };
    yield { title, text, item: () => item };
    return;
  }
  const cellsText = (cells: readonly Data[]): string => withoutMarks(cells.filter(Boolean).join(' | '));
  yield { title, text: () => cellsText(columns.list.map(({ label }) => label)), item: () => item };
  for (let index = 0; index < children.length; index += 1) {
    yield {
      title: '',
      text: () => cellsText(Object.values(children.at(index)?.body.data() ?? {})),
      item: () => item.child(index) as Item,
    };
  }
}
