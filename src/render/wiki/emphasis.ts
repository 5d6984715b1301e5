import { html } from '../core/html.js';
import type { HtmlBuilder } from '../core/html-builder.js';

const tags = {
  italic: { open: html`<em>`, close: html`</em>` },
  bold: { open: html`<strong>`, close: html`</strong>` },
  struck: { open: html`<s>`, close: html`</s>` },
  small: { open: html`<small>`, close: html`</small>` },
  large: { open: html`<span class="large">`, close: html`</span>` },
  underlined: { open: html`<u>`, close: html`</u>` },
  raised: { open: html`<sup>`, close: html`</sup>` },
  lowered: { open: html`<sub>`, close: html`</sub>` },
} as const;

export type Style = keyof typeof tags;

/** The styles in force in a run of text. Marks may overlap in any way; the tags always nest. */
export class Emphasis {
  readonly #open: Style[] = [];

  constructor(private readonly out: HtmlBuilder) {}

  has(style: Style): boolean {
    return this.#open.includes(style);
  }

  /** Ends those of `styles` that are in force, and starts the others in the order given. */
  toggle(...styles: Style[]): void {
    const starting = styles.filter((style) => !this.has(style));
    const outermost = this.#open.findIndex((style) => styles.includes(style));
    const interrupted = outermost < 0 ? [] : this.#open.splice(outermost);
    for (const style of interrupted.toReversed()) this.out.add(tags[style].close);
    // Tags must nest, so the styles inside one that ends are closed with it and opened again.
    const resuming = interrupted.filter((style) => !styles.includes(style));
    for (const style of [...resuming, ...starting]) {
      this.#open.push(style);
      this.out.add(tags[style].open);
    }
  }

  endAll(): void {
    this.toggle(...this.#open);
  }
}
