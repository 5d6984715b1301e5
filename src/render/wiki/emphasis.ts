import { html } from '../core/html.js';
import type { Draft } from '../core/html-builder.js';

const tags = {
  italic: [html`<em>`, html`</em>`],
  bold: [html`<strong>`, html`</strong>`],
  struck: [html`<s>`, html`</s>`],
  small: [html`<small>`, html`</small>`],
  large: [html`<span class="large">`, html`</span>`],
  underlined: [html`<u>`, html`</u>`],
  raised: [html`<sup>`, html`</sup>`],
  lowered: [html`<sub>`, html`</sub>`],
} as const;

export type Style = keyof typeof tags;

/** The styles in force in a run of text. Marks may overlap in any way; the tags always nest. */
export class Emphasis {
  readonly #open: Style[] = [];

  constructor(private readonly draft: Draft) {}

  has(style: Style): boolean {
    return this.#open.includes(style);
  }

  /** Ends those of `styles` that are in force, and starts the others in the order given. */
  toggle(...styles: Style[]): void {
    const starting = styles.filter((style) => !this.has(style));
    const outermost = this.#open.findIndex((style) => styles.includes(style));
    const interrupted = outermost < 0 ? [] : this.#open.splice(outermost);
    for (const style of interrupted.toReversed()) this.draft.add(tags[style][1]);
    for (const style of [...interrupted.filter((it) => !styles.includes(it)), ...starting]) {
      this.#open.push(style);
      this.draft.add(tags[style][0]);
    }
  }

  endAll(): void {
    this.toggle(...this.#open);
  }
}
