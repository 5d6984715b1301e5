import type { IOptions } from 'sanitize-html';
import { WikiError } from '../errors.js';
import { escapeHtml, type Fragment, Html, html } from '../render/core/html.js';
import { fillSlots } from '../tables/index.js';

/** What a slot holds. Undefined leaves the slot as it is written. */
export type Fill = (name: string) => Fragment;

/** A template is repeated for each row, so without a limit it could outgrow any page. */
const mostCharacters = 8 * 1024 * 1024;

const tags = `a abbr b big blockquote br caption center cite code col colgroup dd del details div dl dt em fieldset
  figcaption figure font h1 h2 h3 h4 h5 h6 hr i img ins kbd label legend li mark ol p pre q s samp slot small span
  strike strong sub summary sup table tbody td tfoot th thead time tr tt u ul var`;

const allowed: IOptions = {
  allowedTags: tags.split(/\s+/),
  allowedAttributes: {
    '*': ['class', 'title', 'lang', 'dir', 'align', 'valign', 'width', 'height', 'bgcolor'],
    a: ['href'],
    img: ['src', 'alt'],
    font: ['color', 'size'],
    ol: ['start', 'type'],
    slot: ['name'],
    table: ['border', 'cellpadding', 'cellspacing'],
    td: ['colspan', 'rowspan'],
    th: ['colspan', 'rowspan', 'scope'],
  },
  allowedSchemes: ['http', 'https', 'ftp', 'mailto'],
};

/** A numbered stand-in for trusted HTML, or any other slot tag, which is dropped. */
const slotTag = /<slot name="(\d+)"><\/slot>|<\/?slot[^>]*>/g;

/**
 * Fills a user's HTML template, and sanitises it. Text is escaped; `Html`, such as a form's input,
 * is kept whole.
 */
export const fillTemplate = (template: string, fill: Fill): Promise<Html> => fillTemplates([[template, fill]]);

/**
 * Fills several templates as one text, so that a header may open what a footer closes. The
 * sanitiser sees the text with its values in place, since a value can make a link dangerous as well
 * as a template can. Only `Html` bypasses it: a numbered `<slot>` stands in until the sanitiser is
 * done.
 */
export async function fillTemplates(parts: Iterable<readonly [template: string, fill: Fill]>): Promise<Html> {
  const trusted: string[] = [];
  const withinLimit = sizeGuard();
  const markupFor = (value: Fragment): string | undefined => {
    if (value === undefined) return undefined;
    if (typeof value === 'string') {
      // White space is escaped too, since it would end an attribute that has no quotes.
      const escaped = escapeHtml(withinLimit(value));
      return escaped.replace(/[\t\n\f\r ]/g, (space) => `&#${space.charCodeAt(0)};`);
    }
    trusted.push(withinLimit(String(html`${value}`)));
    return `<slot name=${trusted.length - 1}></slot>`;
  };

  let filled = '';
  for (const [template, fill] of parts) {
    filled += fillSlots(withinLimit(template), (name) => markupFor(fill(name)));
  }
  const { default: sanitize } = await import('sanitize-html');
  const restored = sanitize(filled, allowed).replace(slotTag, (_, index: string | undefined) =>
    withinLimit(trusted[Number(index)] ?? ''),
  );
  return Html.trusted(restored);
}

/** As `fillTemplates`, for text that is not HTML. */
export function fillPlainly(parts: readonly (readonly [string, (name: string) => string | undefined])[]): string {
  const withinLimit = sizeGuard();
  const filled = parts.map(([template, fill]) =>
    fillSlots(withinLimit(template), (name) => {
      const value = fill(name);
      return value && withinLimit(value);
    }),
  );
  return filled.join('');
}

/** Makes a function that returns the text it is given, and throws once the total is too long. */
function sizeGuard(): (text: string) => string {
  let size = 0;
  return (text) => {
    size += text.length;
    if (size <= mostCharacters) return text;
    const detail = `A template may give ${mostCharacters} characters at most. Show fewer rows with limit=.`;
    throw new WikiError('too_large', detail, { limit: mostCharacters });
  };
}
