import { type Data, isRecord, scalarText } from '../formats/core/data.js';
import { isMarkup, isTyped } from '../formats/core/node.js';
import type { Item } from '../items/index.js';
import { printSegment } from '../resource/segment.js';

/** A page, section, block or row, with the text that is in no smaller one. All but its title is made on demand. */
export interface Passage {
  readonly title: string;
  text(): string;
  item(): Item;
}

/** An item's own passage, and then all those inside it. The same page always gives the same order. */
export function* passagesOf(item: Item): Generator<Passage> {
  const own = { title: item.node.name, item: () => item };
  const { body } = item;
  if (isBinary(item)) yield { ...own, text: () => '' };
  else if (body.columns) {
    yield { ...own, text: () => cellsText(body.columns?.list.map(({ label }) => label) ?? []) };
    for (let index = 0; index < item.childCount; index += 1) yield rowPassage(item, index);
  } else if (isTyped(body.format) && !body.broken) {
    const data = body.data();
    yield { ...own, text: () => `${valuesText(data)}\n${commentsOf(item)}` };
    yield* elementPassages(item, data, []);
  } else {
    const parts = partsOf(item);
    yield { ...own, text: () => textBetween(item, parts) };
    for (const part of parts) yield* passagesOf(part);
  }
}

/** The sections and blocks directly inside an item. */
export const partsOf = (item: Item): Item[] =>
  item.body.columns || isTyped(item.format) ? [] : item.children().filter(({ kind }) => kind !== 'field');

/** A picture or an archive among the pages. Only its name means anything. */
export const isBinary = (item: Item): boolean => item.kind === 'page' && item.source.text.slice(0, 8192).includes('\0');

const withoutMarks = (markup: string): string =>
  markup.replace(/\[\[([^[\]|\n]+)\|([^[\]\n]+)\]\]/g, '$2 ($1)').replace(/'{2,5}|\[\[|\]\]|``|^; /gm, '');

const cellsText = (cells: readonly Data[]): string => withoutMarks(cells.filter(Boolean).join(' | '));

const rowPassage = (table: Item, index: number): Passage => ({
  title: '',
  text: () => cellsText(Object.values(table.body.children.at(index)?.body.data() ?? {})),
  item: () => table.child(index) as Item,
});

function textBetween({ node, source, format }: Item, parts: readonly Item[]): string {
  const starts = [node.content.start, ...parts.map((part) => part.node.outer.end)];
  const text = starts.map((start, at) => source.text.slice(start, parts[at]?.node.outer.start ?? node.content.end));
  return isMarkup(format) && !node.fence ? withoutMarks(text.join('\n')) : text.join('\n');
}

/** Keys and values as they read, not as they are escaped. The elements of a list are passages of their own. */
function valuesText(data: Data): string {
  if (!isRecord(data)) return scalarText(data) ?? '';
  return Object.entries(data)
    .map(([key, value]) => `${key}: ${valuesText(value)}`)
    .join('\n');
}

const commentsOf = (item: Item): string =>
  (item.format === 'yaml' &&
    item
      .getContent()
      .match(/^#.*|[ \t]# .*/gm)
      ?.join('\n')) ||
  '';

function* elementPassages(top: Item, data: Data, path: readonly (string | number)[]): Generator<Passage> {
  if (isRecord(data)) {
    for (const [key, value] of Object.entries(data)) {
      if (typeof value === 'object') yield* elementPassages(top, value, [...path, key]);
    }
  } else if (Array.isArray(data)) {
    for (const [index, element] of data.entries()) {
      const inner = [...path, index];
      yield { title: '', text: () => valuesText(element), item: () => top.find(inner.map(printStep).join('/')) };
      if (typeof element === 'object') yield* elementPassages(top, element, inner);
    }
  }
}

const printStep = (step: string | number): string =>
  typeof step === 'number' ? String(step) : printSegment({ type: 'name', name: step });

const pieceLength = 32 * 1024;

/** A text in pieces that are each quick to index, cut at a line's end or a space where there is one. */
export function piecesOf(text: string): string[] {
  const pieces: string[] = [];
  let rest = text;
  while (rest.length > pieceLength) {
    const head = rest.slice(0, pieceLength);
    const cut = [head.lastIndexOf('\n'), head.lastIndexOf(' ')].find((at) => at > pieceLength / 2) ?? pieceLength;
    pieces.push(rest.slice(0, cut));
    rest = rest.slice(cut);
  }
  return [...pieces, rest];
}
