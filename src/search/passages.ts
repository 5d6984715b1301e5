import type { Item } from '../items/index.js';
import { type Passage, type Pause, withPauses } from '../render/core/renderer.js';
import { rendererOf } from '../render/renderers.js';

const pieceLength = 32 * 1024;

/** An item's own passage, and then all those inside it. The same page always gives one order. */
export function* passagesOf(item: Item): Generator<Passage | Pause> {
  const renderer = rendererOf(item);
  const parts = renderer.parts ? yield* withPauses(renderer.parts(item)) : [];
  yield* renderer.passages(item, parts);
  for (const part of parts) yield* passagesOf(part);
}

/** Cuts a text into pieces that are each quick to index, at a line end or a space if it can. */
export function piecesOf(text: string): string[] {
  const pieces: string[] = [];
  let rest = text;
  while (rest.length > pieceLength) {
    const head = rest.slice(0, pieceLength);
    const breaks = [head.lastIndexOf('\n'), head.lastIndexOf(' ')];
    const cut = breaks.find((offset) => offset > pieceLength / 2) ?? pieceLength;
    pieces.push(rest.slice(0, cut));
    rest = rest.slice(cut);
  }
  pieces.push(rest);
  return pieces;
}
