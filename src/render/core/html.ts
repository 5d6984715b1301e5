/** Markup that is safe to send as it is. Everything else that meets the `html` tag is escaped. */
export class Html {
  private constructor(private readonly markup: string) {}

  /** Vouches for `markup`. Only for text that this program wrote or that a sanitiser returned. */
  static trusted(markup: string): Html {
    return new Html(markup);
  }

  toString(): string {
    return this.markup;
  }
}

/**
 * What a slot of the `html` template takes. A list is joined. `false`, `null` and `undefined` leave
 * nothing, so that a slot can hold `condition && fragment`.
 */
export type Fragment = Html | string | number | false | null | undefined | readonly Fragment[];

const entities: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
};
const special = /[&<>"']/;
const everySpecial = /[&<>"']/g;

/** A replacement with tens of millions of matches aborts V8, so long text goes in pieces. */
const pieceLength = 1 << 16;

/** Makes text safe between tags and inside a quoted attribute. */
export function escapeHtml(text: string): string {
  if (!special.test(text)) return text;
  let escaped = '';
  for (let start = 0; start < text.length; start += pieceLength) {
    escaped += text.slice(start, start + pieceLength).replace(everySpecial, (char) => entities[char] ?? char);
  }
  return escaped;
}

function markupOf(fragment: Fragment): string {
  if (fragment instanceof Html) return fragment.toString();
  if (fragment === false || fragment === null || fragment === undefined) return '';
  return Array.isArray(fragment) ? fragment.map(markupOf).join('') : escapeHtml(String(fragment));
}

/**
 * A template whose slots are escaped. Put an attribute's slot inside quotes, and check a URL's
 * scheme yourself.
 */
export function html(literals: TemplateStringsArray, ...slots: readonly Fragment[]): Html {
  let markup = literals[0] ?? '';
  for (let index = 0; index < slots.length; index += 1) {
    markup += markupOf(slots[index]) + literals[index + 1];
  }
  return Html.trusted(markup);
}

/**
 * Attributes with a space before each. `true` gives a bare name; `false` and `undefined` give
 * nothing.
 */
export function attributes(values: Readonly<Record<string, string | number | boolean | undefined>>): Html {
  let markup = '';
  for (const [name, value] of Object.entries(values)) {
    if (value === true) markup += ` ${name}`;
    else if (value !== false && value !== undefined) markup += ` ${name}="${escapeHtml(String(value))}"`;
  }
  return Html.trusted(markup);
}

/** What stands in a page in place of a part that failed. */
export const inlineError = (detail: string): Html => html`<span class="error" role="note">${detail}</span>`;
