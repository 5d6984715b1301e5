import { RE2JS, RE2JSException } from 're2js';
import { quote, WikiError } from '../../errors.js';
import { withLf } from '../../formats/core/source.js';
import type { Range } from '../../formats/core/splice.js';
import type { Item, Wiki } from '../../items/index.js';
import { resourceOfPage } from '../../resource/resource.js';
import { type Fragment, html } from '../core/html.js';
import { itemUrl } from '../core/item-urls.js';
import type { MacroCall } from '../core/plugin-registry.js';
import { type IncludeCall, parseIncludeCall } from './include-call.js';

/** RE2 takes time in proportion to the text and to the size of the compiled pattern. */
const largestProgram = 500;

/** `Include` as MoinMoin has it: with a heading, for a stretch of a page, or for several pages. */
export async function includeHtml({ wiki, item: host, args, include, includeRange }: MacroCall): Promise<Fragment> {
  const call = parseIncludeCall(args, host.pageName);
  const { heading, level, from, to, isTitlesOnly } = call;
  const shown: Fragment[] = [];
  for await (const item of includedItems(wiki, host, call)) {
    if (isTitlesOnly) {
      // Showing nothing of the item still counts it against the limits of the request.
      await includeRange(item, () => ({ start: 0, end: 0 }));
      shown.push(titleList(item, includedRange(item, call)));
      continue;
    }
    if (heading) shown.push(html`<h${level}><a href="${itemUrl(item)}">${heading}</a></h${level}>\n`);
    shown.push(await (from || to ? includeRange(item, () => includedRange(item, call)) : include(item)));
  }
  return shown;
}

/** Throws what showing this `Include` would, without showing anything. */
export async function requireIncluded(wiki: Wiki, host: Item, args: string): Promise<void> {
  const call = parseIncludeCall(args, host.pageName);
  for await (const item of includedItems(wiki, host, call)) includedRange(item, call);
}

async function* includedItems(wiki: Wiki, { pageName }: Item, call: IncludeCall): AsyncGenerator<Item> {
  if (!call.target.startsWith('^')) {
    yield await wiki.item(call.target, { from: pageName });
    return;
  }
  const pattern = compile(call.target);
  const pages = (await wiki.pages()).filter((page) => page !== pageName && pattern.test(page));
  if (call.isDescending) pages.reverse();
  for (const page of pages.slice(call.skippedItems, call.items)) {
    yield await wiki.item(resourceOfPage(page));
  }
}

/** The stretch of an item's content after the first match of `from`, and before the next one of `to`. */
function includedRange(item: Item, { from, to }: IncludeCall): Range {
  const { content } = item.node;
  if (!from && !to) return content;
  const written = item.source.slice(content);
  // In a pattern, `$` and `\n` mean a line end of either kind.
  const text = withLf(written);
  const find = (pattern: string, offset: number): Range => {
    const matcher = compile(pattern).matcher(text);
    if (matcher.find(offset)) return { start: matcher.start(), end: matcher.end() };
    throw new WikiError('invalid', `Include finds nothing for ${quote(pattern)} in ${item.resource}.`);
  };
  const start = from ? find(from, 0).end : 0;
  const end = to ? find(to, start).start : text.length;
  return { start: content.start + writtenOffset(written, start), end: content.start + writtenOffset(written, end) };
}

/** Turns an offset in `withLf(written)` into one in `written`. */
function writtenOffset(written: string, offset: number): number {
  let shifted = offset;
  for (let cr = written.indexOf('\r\n'); cr >= 0 && cr < shifted; cr = written.indexOf('\r\n', cr + 2)) shifted += 1;
  return shifted;
}

/** As in MoinMoin, what is no valid pattern is looked for as plain text. */
function compile(pattern: string): RE2JS {
  let compiled: RE2JS;
  try {
    compiled = RE2JS.compile(pattern, RE2JS.MULTILINE);
  } catch (error) {
    if (!(error instanceof RE2JSException)) throw error;
    if (/\(\?(?:<?[=!]|P=)|\\[1-9]/.test(pattern)) {
      throw new WikiError('invalid', `Include cannot use ${quote(pattern)}: it looks around or refers back.`);
    }
    compiled = RE2JS.compile(RE2JS.quote(pattern));
  }
  if (compiled.programSize() <= largestProgram) return compiled;
  throw new WikiError('too_large', `The pattern ${quote(pattern)} of Include is too large.`, { limit: largestProgram });
}

/** Links to the sections whose headings stand in a range. */
function titleList(item: Item, range: Range): Fragment {
  const entries = item.children().flatMap((child): Fragment[] => {
    if (child.kind !== 'section') return [];
    const { start } = child.node.outer;
    const inner = titleList(child, range);
    if (start < range.start || start >= range.end) return inner ? [html`<li class="plain">${inner}</li>`] : [];
    return [html`<li><a href="${itemUrl(child)}">${child.name}</a>${inner}</li>\n`];
  });
  return entries.length > 0 && html`<ul>${entries}</ul>`;
}
