import { WikiError } from '../../errors.js';
import { TimeSlice } from '../../time-slice.js';
import { type Fragment, type Html, html } from './html.js';

/** Millions of small parts take far more memory than their text, so they are joined in batches. */
const batchLength = 4096;

/** Half of the longest string that V8 can hold. */
const longestHtml = 2 ** 28;

/**
 * Collects HTML in order. Renderers write to it synchronously. Processors and macros are
 * asynchronous, so each leaves a gap that `finish` fills.
 */
export class HtmlBuilder {
  readonly #parts: (Html | (() => Promise<Fragment>))[] = [];
  #batch: Fragment[] = [];
  #length = 0;

  add(fragment: Fragment): void {
    this.#batch.push(fragment);
    if (this.#batch.length >= batchLength) this.#joinBatch();
  }

  addGap(fill: () => Promise<Fragment>): void {
    this.#joinBatch();
    this.#parts.push(fill);
  }

  /** Fills the gaps one after another, so that a limit that one of them reaches stops the next. */
  async finish(): Promise<Html> {
    const filled: Fragment[] = [];
    const timeSlice = new TimeSlice();
    for (const part of this.#parts) {
      filled.push(typeof part === 'function' ? await part() : part);
      if (timeSlice.isUsedUp) await timeSlice.yield();
    }
    return html`${filled}${this.#batch}`;
  }

  /** The HTML so far, with its gaps left empty. */
  toHtml(): Html {
    const written = this.#parts.filter((part): part is Html => typeof part !== 'function');
    return html`${written}${this.#batch}`;
  }

  #joinBatch(): void {
    const joined = html`${this.#batch}`;
    this.#parts.push(joined);
    this.#batch = [];
    this.#length += joined.toString().length;
    if (this.#length > longestHtml) {
      const cause = `The HTML would be longer than ${longestHtml} characters.`;
      const detail = `${cause} Ask for a part of the page, or its content.`;
      throw new WikiError('too_large', detail, { limit: longestHtml });
    }
  }
}
