import { WikiError } from '../../errors.js';
import { TimeSlice } from '../../time-slice.js';
import { type Fragment, type Html, html } from './html.js';

/** Millions of small parts take far more memory than their text, so they are joined in batches. */
const batchLength = 4096;

/** Half of the longest string that V8 can hold. */
const longestHtml = 2 ** 28;

/**
 * HTML in the making. Markup is walked without waiting, and the few parts that must wait, processors and macros,
 * leave a gap that `finish` fills.
 */
export class Draft {
  readonly #parts: (Html | (() => Promise<Fragment>))[] = [];
  #batch: Fragment[] = [];
  #length = 0;

  add(fragment: Fragment): void {
    if (this.#batch.push(fragment) >= batchLength) this.#join();
  }

  later(fill: () => Promise<Fragment>): void {
    this.#join();
    this.#parts.push(fill);
  }

  /** Fills the gaps one after another, so that a limit that one of them reaches stops the next. */
  async finish(): Promise<Html> {
    const done: Fragment[] = [];
    const timeSlice = new TimeSlice();
    for (const part of this.#parts) {
      done.push(typeof part === 'function' ? await part() : part);
      if (timeSlice.isUsedUp) await timeSlice.yield();
    }
    return html`${done}${this.#batch}`;
  }

  /** What there is without waiting: gaps stay empty. */
  toHtml(): Html {
    return html`${this.#parts.filter((part): part is Html => typeof part !== 'function')}${this.#batch}`;
  }

  #join(): void {
    const joined = html`${this.#batch}`;
    this.#parts.push(joined);
    this.#batch = [];
    this.#length += joined.toString().length;
    if (this.#length <= longestHtml) return;
    const detail = `The HTML would be longer than ${longestHtml} characters. Ask for a part of the page, or its content.`;
    throw new WikiError('too_large', detail, { limit: longestHtml });
  }
}
