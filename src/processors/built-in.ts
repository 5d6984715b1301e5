import { quote, WikiError } from '../errors.js';
import { wikiDialectOf } from '../formats/core/wiki-dialect.js';
import { html } from '../render/core/html.js';
import { anchorId } from '../render/core/item-urls.js';
import type { Macro, Plugin, Processor } from '../render/core/plugin-registry.js';

// Every wiki that is opened loads this file, so the renderer's modules are imported only when they are used.

/** `{{TableOfContents}}`, or `{{TableOfContents(2)}}` for two levels. */
const tableOfContents: Macro = {
  async render({ item, args }) {
    const depth = /^\s*(?:maxdepth\s*=\s*)?(\d*)\s*$/.exec(args.slice(0, 40))?.[1];
    if (depth === undefined) {
      throw new WikiError('invalid', `TableOfContents takes a number of levels, not ${quote(args)}.`);
    }
    const { contentsHtml } = await import('../render/table-of-contents.js');
    const list = await contentsHtml(item.page, depth === '' ? undefined : Number(depth));
    return list && html`<nav class="contents" aria-label="Contents">${list}</nav>`;
  },
};

/** `{{Include(Lab#Boards)}}` shows any item, a section without its heading. MoinMoin's takes further arguments. */
const include: Macro = {
  async render(call) {
    const { item, args, include } = call;
    if (wikiDialectOf(item.source).moin) {
      const { includeHtml } = await import('../render/moin/include.js');
      return includeHtml(call);
    }
    if (args.trim() === '') {
      throw new WikiError('invalid', 'Include needs a resource string: {{Include(Page#Name)}}.');
    }
    return include(args.trim());
  },
};

/** `{{Anchor(name)}}` marks a place that `[[#name]]` can link to. */
const anchor: Macro = {
  render: ({ args }) => html`<span id="${anchorId(args)}"></span>`,
};

/** `{{FootNote(text)}}` is shown in place, as an aside. */
const footNote: Macro = {
  render: ({ args, inline }) => args !== '' && html` <small>(${inline(args)})</small>`,
};

const yellowBox: Processor = {
  async render({ item }) {
    const { quotedHtml } = await import('../render/renderers.js');
    return quotedHtml(item, 'yellow-box');
  },
  evaluate: ({ item }) => item.getContent(),
};

/** The built-in processors and macros that need no tables. `tablePlugin` has the others. */
export const builtIns: Plugin = {
  processors: { YellowBox: yellowBox },
  macros: { Anchor: anchor, FootNote: footNote, Include: include, TableOfContents: tableOfContents },
};
