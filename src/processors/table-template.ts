import type { IOptions } from 'sanitize-html';
import { WikiError } from '../errors.js';
import { escapeHtml, type Fragment, Html, html } from '../render/core/html.js';
import { fillSlots } from '../tables/index.js';

/** What a slot holds. Undefined leaves the slot as it is written. */
export type Fill = (name: string) => Fragment;

/** A template times its rows could otherwise be far larger than any page. */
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

/** Fills a user's HTML template, and sanitises it. Text is escaped; `Html`, such as a form's input, is kept whole. */
export const fillTemplate = (template: string, fill: Fill): Promise<Html> => fillTemplates([[template, fill]]);

/**
 * Several templates as one text, so that a header may open what a footer closes. The sanitiser sees the text with its
 * values in place, since a value can make a link dangerous as well as a template can.
 */
export async function fillTemplates(parts: Iterable<readonly [template: string, fill: Fill]>): Promise<Html> {
  const kept: string[] = [];
  const counted = sizeGuard();
  const textFor = (value: Fragment): string | undefined => {
    if (value === undefined) return undefined;
    // White space too, which would end an attribute that has no quotes.
    if (typeof value === 'string')
      return escapeHtml(counted(value)).replace(/[\t\n\f\r ]/g, (it) => `&#${it.charCodeAt(0)};`);
    return `<slot name=${kept.push(counted(String(html`${value}`))) - 1}></slot>`;
  };
  let filled = '';
  for (const [template, fill] of parts) filled += fillSlots(counted(template), (name) => textFor(fill(name)));
  const { default: sanitize } = await import('sanitize-html');
  const restore = (_: string, place: string | undefined): string => counted(kept[Number(place)] ?? '');
  return Html.trusted(sanitize(filled, allowed).replace(/<slot name="(\d+)"><\/slot>|<\/?slot[^>]*>/g, restore));
}

/** As `fillTemplates`, for text that is not HTML. */
export function fillPlainly(parts: readonly (readonly [string, (name: string) => string | undefined])[]): string {
  const counted = sizeGuard();
  const filled = parts.map(([template, fill]) =>
    fillSlots(counted(template), (name) => {
      const value = fill(name);
      return value && counted(value);
    }),
  );
  return filled.join('');
}

/** Makes a function that passes texts on, until together they are too long. */
function sizeGuard(): (text: string) => string {
  let size = 0;
  return (text) => {
    size += text.length;
    if (size <= mostCharacters) return text;
    const detail = `A template may give ${mostCharacters} characters at most. Show fewer rows with limit=.`;
    throw new WikiError('too_large', detail, { limit: mostCharacters });
  };
}
