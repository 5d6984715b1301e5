import { replaceLines } from '../core/line-edits.js';
import type { Body, Node } from '../core/node.js';
import type { Source } from '../core/source.js';
import type { Range, Splice } from '../core/splice.js';
import { refuse } from '../core/text-value.js';
import type { RowRun } from './row-runs.js';
import { tableOf } from './table-body.js';

/** A table that stands among other text, without fences of its own. */
export class TableNode implements Node {
  readonly kind = 'block';
  readonly name = '';
  #body: Body | undefined;

  /** @param runs at least one */
  constructor(
    private readonly source: Source,
    readonly runs: RowRun[],
  ) {}

  get outer(): Range {
    return { start: this.runs[0]?.start ?? 0, end: this.runs.at(-1)?.end ?? 0 };
  }

  get content(): Range {
    return this.outer;
  }

  get body(): Body {
    this.#body ??= tableOf(this.source, this.outer, this.runs);
    return this.#body;
  }

  setContent(text: string): Splice[] {
    return replaceLines(this.source, this.outer, text);
  }

  rename(): never {
    throw refuse('A table outside a block has no name. Put it in a named block instead.');
  }
}
