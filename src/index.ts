import type { Wiki } from './items/index.js';
import type { Links } from './links/links.js';
import type { CheckResult } from './lint/check-result.js';
import type { Search } from './search/search.js';
import { openServices, type WikiOptions } from './services.js';
import type { Tables } from './tables/index.js';

export { LosslessNumber } from 'lossless-json';
export { type ErrorCode, type Problem, WikiError } from './errors.js';
export type { Data, DataRecord } from './formats/core/data.js';
export type { Kind } from './formats/core/node.js';
export type { Format } from './formats/registry.js';
export {
  Block,
  type Change,
  type Difference,
  type Edit,
  Field,
  type FormatChange,
  Item,
  type ItemDescription,
  Page,
  type Revision,
  Row,
  Section,
  type UndoResult,
  type Wiki,
  type WikiRevision,
  type WriteResult,
} from './items/index.js';
export type { Limits } from './limits.js';
export type { Link, LinkList, LinkOptions } from './links/link-list.js';
export type { CheckResult, PageProblem } from './lint/check-result.js';
export { Html, html } from './render/core/html.js';
export type { Macro, MacroCall, Plugin, Processor, ProcessorCall } from './render/core/plugin-registry.js';
export type { Hit, SearchOptions, SearchResult } from './search/search-result.js';
export type { WikiOptions } from './services.js';
export type {
  ActionOptions,
  ActionResult,
  TableAction,
  TableCell,
  TableColumn,
  TableQuery,
  TableQueryInput,
  TableReply,
  TableResult,
  TableRow,
} from './tables/index.js';

/** A wiki's items, with its tables, its search and its links. */
export interface OpenWiki extends Wiki {
  readonly tables: Tables;
  readonly search: Search;
  readonly links: Links;
  /** Every problem in the wiki, or in the pages that match a glob. */
  check(glob?: string): Promise<CheckResult>;
}

/** Opens a folder of pages, or a PostgreSQL database given by its `postgres://` URL. */
export async function openWiki(location: string, options: WikiOptions = {}): Promise<OpenWiki> {
  const services = await openServices(location, options);
  const { wiki, tables, search, links, close } = services;
  const check: OpenWiki['check'] = async (glob) => (await import('./lint/check-wiki.js')).checkWiki(services, glob);
  return Object.assign(wiki, { tables, search, links, check, close });
}
