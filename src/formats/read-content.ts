import type { BlockReader } from './core/format-definition.js';
import { claimsUnlessWikiPage } from './core/hints.js';
import { type Body, contentOf, type Fence, type Node } from './core/node.js';
import { Source } from './core/source.js';
import { applySplices, type Range } from './core/splice.js';
import { refuse } from './core/text-value.js';
import { inDialectOf, wikiDialectOf } from './core/wiki-dialect.js';
import { parseMarkup } from './markup/parse-markup.js';
import { wikiSigns } from './markup/wiki-signs.js';
import { definitionOf, definitions, type Format, formatForFence, formatsForPageName } from './registry.js';
import { textFormat } from './text/text-format.js';

/** Reads a page in the format that its name and text call for. */
export function readPage(pageName: string, source: Source): Body {
  const { whole } = source;
  for (const hint of formatsForPageName(pageName)) {
    const body = readIfClaimed(hint, pageName, source);
    if (body) return body;
  }
  return detect(source, whole, undefined) ?? parseMarkup(source, whole, readBlock);
}

/** Reads a page in a format that its name hints at, unless its text speaks against that. */
function readIfClaimed(format: Format, name: string, source: Source): Body | undefined {
  const { claimsPage = claimsUnlessWikiPage, parsePage } = definitionOf(format);
  let parsed: Body | undefined;
  const body = (): Body => {
    parsed ??= parsePage?.(source, name) ?? readAs(format, source, source.whole, false);
    return parsed;
  };
  const detected = (): Body | undefined => detect(source, source.whole, undefined);
  return claimsPage({ name, source, body, detected, wikiSigns: () => wikiSigns(source) }) ? body() : undefined;
}

/** The format that a name calls for whatever the page will hold. A name such as `a.conf` leaves that to the text. */
export function formatForNewPage(pageName: string): Format | undefined {
  return formatsForPageName(pageName).find((hint) => readIfClaimed(hint, pageName, new Source('', 1)));
}

/** How many of MoinMoin's `#!wiki` blocks may stand inside one another and still hold blocks. */
const deepestWikiBlock = 4;

/** @param depth how many blocks stand around the ones that are read */
function blockReader(depth: number): BlockReader {
  return (page, content, fence) => {
    const body = readFenced(endingAt(page, content), content, fence);
    if (!isWikiBlock(page, fence) || body.columns) return body;
    return parseMarkup(cutAfter(page, content), content, depth < deepestWikiBlock ? blockReader(depth + 1) : undefined);
  };
}

const readBlock = blockReader(0);

const isWikiBlock = (page: Source, { processor, isCode }: Fence): boolean =>
  processor === 'wiki' && !isCode && wikiDialectOf(page).moin;

/** The page's text only up to the end of a range. That keeps every offset, and nothing can be read beyond it. */
const cutAfter = (page: Source, { end }: Range): Source => inDialectOf(page, page.text.slice(0, end));

/** Formats read whole lines, so they must not see what follows a block that closes in the middle of one. */
const endingAt = (source: Source, range: Range): Source =>
  range.end === source.text.length || source.startsLine(range.end) ? source : cutAfter(source, range);

const readFenced: BlockReader = (source, content, fence) => {
  const declared = formatForFence(fence);
  if (declared) return readAs(declared, source, content, true);
  if (!fence.isCode) return detect(source, content, fence) ?? parseMarkup(source, content, undefined);
  const code = readAs(textFormat.name, source, content, true);
  if (fence.processor !== undefined) return code;
  // A fence that names no language may hold data. While it is blank, its first data chooses the format.
  if (source.slice(content).trim() === '') return parseMarkup(source, content, undefined);
  return detect(source, content, fence) ?? code;
};

/** Reads whole lines in the given format. */
export function readAs(format: Format, source: Source, range: Range, inBlock: boolean): Body {
  return definitionOf(format).parse(endingAt(source, range), range, inBlock ? undefined : readBlock);
}

/**
 * Reads the content of a page, a section or a block in the given format.
 * @param fences those of the item and of the blocks around it
 */
export function readItemAs(format: Format, source: Source, range: Range, fences: readonly Fence[]): Body {
  const { prose, parse } = definitionOf(format);
  const depth = fences.length;
  const holdsBlocks = depth <= deepestWikiBlock && fences.every((fence) => isWikiBlock(source, fence));
  if (depth > 0 && holdsBlocks && prose === 'wiki') return parse(cutAfter(source, range), range, blockReader(depth));
  return readAs(format, source, range, depth > 0);
}

/**
 * Reads a row or a field, which need not be whole lines, as a text of its own. The result has no
 * children, and is edited as a whole.
 */
export function readValueAs(format: Format, page: Source, node: Node): Body {
  const source = page.withText(node.decodedContent ?? contentOf(page, node));
  const body = readAs(format, source, source.whole, true);
  const refuseChildren = (): never => {
    throw refuse(`A ${node.kind} that is read as ${format} has no items inside. Set or update its data instead.`);
  };
  return {
    format,
    shape: 'value',
    children: [],
    broken: body.broken,
    problems: body.problems.map((problem) => ({ ...problem, offset: node.content.start + problem.offset })),
    data: () => body.data(),
    normalise: body.normalise?.bind(body),
    setData: (data) => node.setContent(applySplices(source.text, body.setData(data))),
    insert: refuseChildren,
    remove: refuseChildren,
  };
}

function detect(source: Source, range: Range, fence: Fence | undefined): Body | undefined {
  for (const definition of definitions) {
    const body = definition.detect?.(source, range, fence);
    if (body) return body;
  }
  return undefined;
}
