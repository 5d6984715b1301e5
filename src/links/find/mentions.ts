import type { Range } from '../../formats/core/splice.js';
import type { Item, Wiki } from '../../items/index.js';
import { tableArguments } from '../../processors/table-call.js';
import { isQuoted } from '../../render/core/blocks.js';
import type { PluginRegistry } from '../../render/core/plugin-registry.js';
import type { LinkReference, MacroReference } from '../../render/core/renderer.js';
import { holdsTableSettings, namedSources, targetsIn } from '../../tables/index.js';
import { TimeSlice } from '../../time-slice.js';
import { referencesWithPauses } from '../page-references.js';

/** A place where a page names a page or an item: in a link, in an include, or in the settings of a table. */
export interface Mention {
  readonly type: 'link' | 'include' | 'table';
  readonly page: Item;
  /** The name, as it is written. For all but a link, it is a resource string or a pattern for pages. */
  readonly target: string;
  readonly offset: number;
  /** Where the target is written. It is absent if escapes make that text differ from the target. */
  readonly range: Range | undefined;
  readonly link?: LinkReference;
  /** The setting that holds it, where that is an item. */
  readonly entry?: Item;
  readonly setting?: string;
}

/** All that a page says of other items, and the tables that it shows. */
export interface PageMentions {
  /** In page order. */
  readonly mentions: Mention[];
  /** The Table blocks, and other items that hold a table's settings. */
  readonly tables: Item[];
  readonly tableCalls: MacroReference[];
}

/** @param wiki decides where a list of sources is split, since a colon may be part of a page's name */
export async function mentionsIn(page: Item, wiki: Wiki, registry: PluginRegistry): Promise<PageMentions> {
  const mentions: Mention[] = [];
  const tableCalls: MacroReference[] = [];
  if (page.isBinary) return { mentions, tables: [], tableCalls };
  const { text } = page.source;

  /** Adds a target that is written somewhere in a range, and answers with the rest of that range. */
  const add = (type: Mention['type'], target: string, within: Range, more?: Partial<Mention>): Range => {
    const found = text.slice(within.start, within.end).indexOf(target);
    const range = found < 0 ? undefined : { start: within.start + found, end: within.start + found + target.length };
    mentions.push({ type, page, target, offset: (range ?? within).start, range, ...more });
    return { start: range?.end ?? within.start, end: within.end };
  };

  const timeSlice = new TimeSlice();
  for (const reference of referencesWithPauses(page, registry)) {
    if (timeSlice.isUsedUp) await timeSlice.yield();
    if (!reference) continue;
    if (reference.type === 'link') {
      const { target, targetRange: range } = reference;
      mentions.push({ type: 'link', page, target, offset: range.start, range, link: reference });
    } else if (reference.type === 'macro' && reference.targets) {
      for (const link of reference.targets) add('include', link.target, link.targetRange, { link });
    } else if (reference.type === 'macro' && reference.name === 'Include' && reference.args.trim() !== '') {
      add('include', reference.args.trim(), argumentsRange(reference, text));
    } else if (reference.type === 'macro' && reference.name === 'Table') {
      const args = tableArguments(reference.args);
      // A table of the past needs the names that things had then.
      if (args.some(({ name }) => name === 'rev')) continue;
      tableCalls.push(reference);
      const matchSpec = args.find(({ name }) => name === 'match_spec')?.value;
      const { start, end } = argumentsRange(reference, text);
      for (const { name, value, offset } of args) {
        const isSource = name === '' || name === 'source_spec';
        if (!isSource && name !== 'conf' && name !== 'query') continue;
        let unread = { start: start + offset, end };
        for (const target of await targetsIn(value, isSource ? matchSpec : undefined, wiki, page.pageName)) {
          unread = add('table', target, unread);
        }
      }
    } else if (reference.type === 'processor' && reference.name === 'WebSed') {
      const { content } = reference.block.node;
      const source = /^[ \t]*(?!#(?!:))!?(\S.*)/dm.exec(page.source.slice(content));
      let unread = { start: content.start + (source?.indices?.[1]?.[0] ?? 0), end: content.end };
      for (const target of await targetsIn(source?.[1] ?? '', 'scanned', wiki, page.pageName)) {
        unread = add('table', target, unread);
      }
    }
  }

  const mayHoldTables = /Table|source_spec|conf|query|refers_to/.test(text);
  const tables = mayHoldTables ? [page, ...blocksIn(page)].filter(holdsTableSettings) : [];
  for (const block of tables) {
    let unread: Range = { start: 0, end: 0 };
    for (const { target, entry, setting } of await namedSources(block, wiki)) {
      const { content } = entry.node;
      unread = add('table', target, unread.end === content.end ? unread : content, { entry, setting });
    }
  }
  return { mentions: mentions.sort((a, b) => a.offset - b.offset), tables, tableCalls };
}

/** Where the arguments of a macro start, up to its end. */
export const argumentsRange = ({ range }: MacroReference, text: string): Range => ({
  start: text.indexOf('(', range.start) + 1,
  end: range.end,
});

/** The blocks of a page that are not just quoted, through any sections. */
export function blocksIn(item: Item): Item[] {
  if (!item.definition.prose || item.body.columns) return [];
  return item.children().flatMap((child) => {
    if (child.kind === 'section') return blocksIn(child);
    return child.node.fence && !isQuoted(child) ? child : [];
  });
}

/** Whether a mention has no page's name in it, and so means an item on its own page. */
export const isOnOwnPage = ({ target }: Mention): boolean => /^[#:]/.test(target);
