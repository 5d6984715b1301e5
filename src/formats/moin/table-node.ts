import { replaceLines } from '../lines.js';
import type { Body, Node } from '../node.js';
import type { Source } from '../source.js';
import type { Range, Splice } from '../splice.js';
import { refuse } from '../text-value.js';
import { tableOf } from './table.js';

/** A table that stands among other text, without fences of its own. A parser adds its lines as it meets them. */
export class TableNode implements Node {
  readonly kind = 'block';
  readonly name = '';
  readonly outer: { start: number; end: number };
  readonly #starts: number[] = [];
  #body: Body | undefined;

  constructor(
    private readonly source: Source,
    start: number,
  ) {
    this.outer = { start, end: start };
  }

  addLine(start: number, next: number): void {
    this.#starts.push(start);
    this.outer.end = next;
  }

  get content(): Range {
    return this.outer;
  }

  get body(): Body {
    this.#body ??= tableOf(this.source, this.outer, this.#starts);
    return this.#body;
  }

  setContent(text: string): Splice[] {
    return replaceLines(this.source, this.outer, text);
  }

  rename(): never {
    throw refuse('A table outside a block has no name. Put it in a named block instead.');
  }
}
