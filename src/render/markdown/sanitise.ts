import { createRequire } from 'node:module';
import type SanitizeHtml from 'sanitize-html';
import { readUrl } from './destinations.js';
import { type LinkScope, linkAttributes, pictureElement } from './link-elements.js';

export interface RawHtmlScope extends LinkScope {
  /** Whether the author's `id` and `name` attributes are kept, as anchors. */
  readonly keepsIds?: boolean;
}

const rawTags = new Set(
  `a abbr b bdo big blockquote br caption center cite code col colgroup dd del details dfn div dl dt em figcaption
  figure h1 h2 h3 h4 h5 h6 hr i img ins kbd li mark ol p picture pre q rp rt ruby s samp small source span strike
  strong sub summary sup table tbody td tfoot th thead time tr tt u ul var wbr`.split(/\s+/),
);

/** The element that holds the place of trusted HTML. An author cannot write it. */
export const slot = '<slot></slot>';

/** The sanitiser's parser takes time in proportion to the depth for each tag. */
const deepestNesting = 256;

let library: typeof SanitizeHtml | undefined;

class TooDeep extends Error {}

/** Makes text of the tags that are not allowed, so that `<script>` and `<your name>` stay readable. */
export const withOnlyAllowedTags = (raw: string): string =>
  raw.replace(/<(\/?)([a-z][^\s/<>]*)/gi, (tag, slash: string, name: string) =>
    rawTags.has(name.toLowerCase()) ? tag : `&lt;${slash}${name}`,
  );

/**
 * Balances the tags, keeps only harmless attributes, and treats `<a>` and `<img>` as Markdown's
 * links and pictures are treated. Returns undefined for HTML that nests too deep.
 */
export function sanitise(markup: string, scope: RawHtmlScope): string | undefined {
  library ??= createRequire(import.meta.url)('sanitize-html') as typeof SanitizeHtml;
  let depth = 0;
  const options: SanitizeHtml.IOptions = {
    allowedTags: [...rawTags, 'slot'],
    selfClosing: ['br', 'col', 'hr', 'img', 'source', 'wbr'],
    allowedAttributes: {
      '*': ['id', 'title', 'lang', 'dir', 'align', 'valign', 'width', 'height'],
      a: ['href', 'name', 'rel'],
      img: ['src', 'alt'],
      details: ['open'],
      ol: ['start', 'type'],
      td: ['colspan', 'rowspan'],
      th: ['colspan', 'rowspan', 'scope'],
    },
    // The scripts of the browser pages act on classes, so only those that this renderer writes stay.
    allowedClasses: {
      a: ['external', 'missing', 'ambiguous'],
      span: ['embed', 'missing', 'ambiguous'],
      div: ['scroll'],
    },
    allowedSchemes: ['http', 'https', 'ftp', 'mailto'],
    transformTags: {
      a(tagName, { href, rel: _rel, ...others }) {
        return { tagName, attribs: { ...others, ...(href !== undefined && linkAttributes(readUrl(href), scope)) } };
      },
      img(_tagName, { src = '', alt = '', ...others }) {
        const element = pictureElement(readUrl(src), alt, scope, false);
        return element.tagName === 'img' ? { ...element, attribs: { ...others, ...element.attribs } } : element;
      },
      '*'(tagName, attribs) {
        // The frame around a page has the ids that start with `tb-`.
        const isKept = ([name, value]: [string, string]): boolean =>
          (name !== 'id' && name !== 'name') || (scope.keepsIds === true && !value.startsWith('tb-'));
        return { tagName, attribs: Object.fromEntries(Object.entries(attribs).filter(isKept)) };
      },
    },
    onOpenTag() {
      depth += 1;
      if (depth > deepestNesting) throw new TooDeep();
    },
    onCloseTag() {
      depth -= 1;
    },
  };
  try {
    return library(markup, options);
  } catch (error) {
    if (error instanceof TooDeep) return undefined;
    throw error;
  }
}
