import type { Steps } from '../../formats/core/chunks/steps.js';
import { Html, html, inlineError } from '../core/html.js';
import type { HtmlBuilder } from '../core/html-builder.js';
import { type RawHtmlScope, sanitise, slot, withOnlyAllowedTags } from './sanitise.js';

/** Writes to the builder, at once or in the steps that it returns. */
// biome-ignore lint/suspicious/noConfusingVoidType: Most writers return nothing.
type TrustedWriter = () => Steps | void;

const unreadable = 'Raw HTML is shown as text here, because a tag or a comment is not closed, or tags nest too deep.';

/**
 * Collects the HTML that Markdown gives, with the raw HTML that its author wrote in between. A raw
 * tag may open in one place and close many blocks later, so all is sanitised as one text.
 */
export class MixedHtml {
  readonly #pieces: (Html | { readonly raw: string } | TrustedWriter)[] = [];
  #hasRaw = false;

  constructor(
    readonly out: HtmlBuilder,
    private readonly scope: RawHtmlScope,
  ) {}

  /** Adds text, or the tags of Markdown's structure, against which raw tags are balanced. */
  add(markup: Html): void {
    // A piece for each token would take far more memory than the text does.
    const last = this.#pieces.at(-1);
    if (last instanceof Html) this.#pieces[this.#pieces.length - 1] = html`${last}${markup}`;
    else this.#pieces.push(markup);
  }

  addRaw(raw: string): void {
    this.#pieces.push({ raw });
    this.#hasRaw = true;
  }

  /** Adds what the sanitiser must not see, such as a table's controls. `write` writes it to `out`. */
  addTrusted(write: TrustedWriter): void {
    this.#pieces.push(write);
  }

  /** Writes everything to `out`. Call this once. */
  *finish(): Steps {
    if (this.#hasRaw && (yield* this.#writeSanitised())) return;
    if (this.#hasRaw) this.out.add(inlineError(unreadable));
    for (const piece of this.#pieces) {
      if (typeof piece === 'function') yield* piece() ?? [];
      else this.out.add(piece instanceof Html ? piece : piece.raw);
      yield;
    }
  }

  /** Writes nothing, and returns false, if the raw HTML would swallow a part of the page. */
  *#writeSanitised(): Steps<boolean> {
    const writers = this.#pieces.filter((piece) => typeof piece === 'function');
    const markup = this.#pieces.map((piece) => {
      if (typeof piece === 'function') return slot;
      return piece instanceof Html ? piece.toString() : withOnlyAllowedTags(piece.raw);
    });
    // One more slot at the end shows whether the last piece was reached.
    const stretches = sanitise(markup.join('') + slot, this.scope)?.split(slot);
    if (stretches?.length !== writers.length + 2) return false;
    for (const [index, stretch] of stretches.entries()) {
      this.out.add(Html.trusted(stretch));
      yield* writers[index]?.() ?? [];
      yield;
    }
    return true;
  }
}
