import { binaryFormat } from './binary/binary-format.js';
import type { Data } from './core/data.js';
import { unmarkDotFiles } from './core/dot-files.js';
import type { FormatDefinition } from './core/format-definition.js';
import type { Fence } from './core/node.js';
import { csvFormat, csvRowFormat } from './csv/csv-format.js';
import { envFormat } from './env/env-format.js';
import { iniFormat } from './ini/ini-format.js';
import { jsonFormat } from './json/json-format.js';
import { jsonlFormat } from './jsonl/jsonl-format.js';
import { markdownFormat, markdownRowFormat, markdownTableFormat } from './markdown/markdown-format.js';
import { markupFormat, markupRecordFormat } from './markup/markup-format.js';
import { moinRowFormat, moinTableFormat } from './moin/moin-format.js';
import { tbattrFormat } from './tbattr/tbattr-format.js';
import { textFormat } from './text/text-format.js';
import { tomlFormat } from './toml/toml-format.js';
import { yamlFormat } from './yaml/yaml-format.js';

/** Every format. Where several fit a name, a text or some data, the earliest is chosen. */
const registered = [
  markupFormat,
  moinTableFormat,
  moinRowFormat,
  tbattrFormat,
  markupRecordFormat,
  jsonFormat,
  yamlFormat,
  tomlFormat,
  markdownFormat,
  markdownTableFormat,
  markdownRowFormat,
  jsonlFormat,
  csvFormat,
  csvRowFormat,
  iniFormat,
  envFormat,
  textFormat,
  binaryFormat,
] as const;

export type Format = (typeof registered)[number]['name'];

export const definitions: readonly FormatDefinition<Format>[] = registered;

export const formats: readonly Format[] = definitions.map(({ name }) => name);

const byName = new Map<string, FormatDefinition<Format>>(
  definitions.map((definition) => [definition.name, definition]),
);

export function definitionOf(format: string): FormatDefinition<Format> {
  const definition = byName.get(format);
  if (!definition) throw new TypeError(`No format is registered as "${format}".`);
  return definition;
}

/** The formats to use where nothing calls for another. */
export const defaultFormats = {
  /** Text that no other format claims, blank text included. */
  prose: markupFormat.name,
  /** A page of prose that is a record as well. */
  proseRecord: markupRecordFormat.name,
  /** A page that holds one record and nothing else. */
  record: tbattrFormat.name,
  /** The settings in the block of a table or another processor. */
  settings: tbattrFormat.name,
  /** A table that has no rows yet. */
  table: moinTableFormat.name,
} as const satisfies Record<string, Format>;

/** The formats that a page's name hints at, the likeliest first. */
export function formatsForPageName(pageName: string): Format[] {
  const fileName = unmarkDotFiles(pageName.slice(pageName.lastIndexOf('/') + 1));
  // Most wiki pages have no dot in their names, and so no extension to compare.
  const lowerCase = fileName.includes('.') ? fileName.toLowerCase() : undefined;
  const fits = ({ extensions, fileNames }: FormatDefinition): boolean | undefined =>
    (lowerCase !== undefined && extensions?.some((extension) => lowerCase.endsWith(extension))) ||
    fileNames?.test(fileName);
  return definitions.filter(fits).map(({ name }) => name);
}

/** The format that a page's name hints at. */
export const formatForPageName = (pageName: string): Format | undefined => formatsForPageName(pageName)[0];

/** The format of a page that is not text, or undefined for a page that is to be decoded. */
export const formatForBytes = (pageName: string, bytes: Buffer): Format | undefined =>
  definitions.find((definition) => definition.claimsBytes?.(bytes, pageName))?.name;

/** The format that a word on a block's opening line declares. Any other word names a processor. */
export function formatForFence({ processor, isCode }: Partial<Fence> = {}): Format | undefined {
  if (processor === undefined) return undefined;
  const word = processor.toLowerCase();
  const declares = ({ fenceNames, codeLanguages }: FormatDefinition): boolean | undefined =>
    fenceNames?.includes(word) || (isCode && codeLanguages?.includes(word));
  return definitions.find(declares)?.name;
}

/** The format in which a blank page or block is written when it is given `data`. */
export function formatForData(data: Data, holder: 'page' | 'block'): Format {
  const suited = definitions.find((definition) => definition.suitsNewContent?.(data, holder));
  return (suited ?? jsonFormat).name;
}
