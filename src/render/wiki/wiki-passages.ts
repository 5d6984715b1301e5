import type { Data } from '../../formats/core/data.js';
import type { Item } from '../../items/index.js';
import type { Passage } from '../core/renderer.js';
import { textAround } from '../core/source-text.js';

const labelledLink = /\[\[([^[\]|\n]+)\|([^[\]\n]+)\]\]/g;
const marks = /'{2,5}|\[\[|\]\]|``|^; /gm;

/** The text to search. A table's own passage is its header, and each row is one more. */
export function* wikiPassages(item: Item, parts: readonly Item[]): Generator<Passage> {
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
  yield { title, text: () => cellsText(columns.list.map(({ label }) => label)), item: () => item };
  for (let index = 0; index < children.length; index += 1) {
    yield {
      title: '',
      text: () => cellsText(Object.values(children.at(index)?.body.data() ?? {})),
      item: () => item.child(index) as Item,
    };
  }
}

/**
 * Drops the marks that would clutter a snippet. A link keeps its target, which people search for.
 */
const withoutMarks = (markup: string): string => markup.replace(labelledLink, '$2 ($1)').replace(marks, '');

const cellsText = (cells: readonly Data[]): string => withoutMarks(cells.filter(Boolean).join(' | '));
