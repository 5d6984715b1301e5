import type { Body, Codec, Format, Node } from './core/node.js';
import type { Source } from './core/source.js';
import { applySplices, type Range } from './core/splice.js';
import { refuse } from './core/text-value.js';
import { hintedFormat } from './extension.js';
import { parseJsonBody } from './json/codec.js';
import type { BlockReader } from './markup/block.js';
import { readHeading } from './markup/heading.js';
import { parseMarkup } from './markup/parse.js';
import { rowRunsIn } from './moin/row-runs.js';
import { parseRow, parseTable, tableOf } from './moin/table.js';
import { detectAttributes, parseAttributes } from './tbattr/codec.js';
import { parseYamlBody } from './yaml/codec.js';

/** Blocks do not nest, so only a range that is a whole page or a section may hold them. */
const markup =
  (format: 'tbmarkup' | 'tbwikidb') =>
  (source: Source, range: Range, inBlock: boolean): Body =>
    parseMarkup(source, range, inBlock ? undefined : readBlock, format);

const codecs: Record<Format, (...args: [...Parameters<Codec>, inBlock: boolean]) => Body> = {
  tbmarkup: markup('tbmarkup'),
  tbwikidb: markup('tbwikidb'),
  moin_table: parseTable,
  moin_table_row: parseRow,
  tbattr: parseAttributes,
  json: parseJsonBody,
  yaml: parseYamlBody,
};

export const readAs = (format: Format, source: Source, range: Range, inBlock: boolean): Body =>
  codecs[format](source, range, inBlock);

/** Reads a row or a field, which need not be whole lines, as a text of its own. It is then edited as a whole. */
export function readValueAs(format: Format, page: Source, node: Node): Body {
  const source = page.withText(page.slice(node.content));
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

/** Reads a page in the format that its name and text call for. */
export function readPage(pageName: string, source: Source): Body {
  const { whole } = source;
  const hint = hintedFormat(pageName);
  if (hint) {
    const body = readAs(hint, source, whole, false);
    if (isCollection(body) || !hasHeading(source)) return body;
  }
  // Outside a block, a blank line ends a table.
  const runs = rowRunsIn(source, whole, true);
  if (runs.length === 1) return tableOf(source, whole, runs);
  return detectJson(source, whole) ?? detectRecord(source, whole, false) ?? parseMarkup(source, whole, readBlock);
}

const readBlock: BlockReader = (source, content, { processor }) => {
  const declared = processor?.toLowerCase();
  if (declared === 'json' || declared === 'yaml') return readAs(declared, source, content, true);
  const runs = rowRunsIn(source, content, true);
  if (runs.length) return tableOf(source, content, runs);
  return (
    detectJson(source, content) ??
    detectRecord(source, content, processor !== undefined) ??
    parseMarkup(source, content, undefined)
  );
};

const isCollection = (body: Body): boolean => !body.broken && (body.shape === 'record' || body.shape === 'list');

function hasHeading(source: Source): boolean {
  for (const line of source.lines(source.whole)) if (readHeading(source, line)) return true;
  return false;
}

function detectJson(source: Source, range: Range): Body | undefined {
  const opener = /\s*(?:\{\s*["}]|\[)/y;
  opener.lastIndex = range.start;
  if (!opener.test(source.text) || opener.lastIndex > range.end) return undefined;
  const body = parseJsonBody(source, range);
  return isCollection(body) ? body : undefined;
}

/** Blank text is not tbattr, and only a processor's configuration may have rows among its entries. */
function detectRecord(source: Source, range: Range, mayHoldRows: boolean): Body | undefined {
  const body = detectAttributes(source, range);
  if (!body || source.slice(range).trim() === '') return undefined;
  for (let index = 0; !mayHoldRows && index < body.children.length; index += 1) {
    if (body.children.at(index)?.kind !== 'field') return undefined;
  }
  return body;
}
