export { LosslessNumber } from 'lossless-json';
export { type ErrorCode, type Problem, WikiError } from '../errors.js';
export type { Data, DataRecord } from '../formats/core/data.js';
export type { Kind } from '../formats/core/node.js';
export type { Format } from '../formats/registry.js';
export type {
  Change,
  Difference,
  Edit,
  FormatChange,
  ItemDescription,
  Outline,
  Revision,
  UndoResult,
  WikiRevision,
} from '../items/index.js';
export type { Link, LinkList, LinkOptions } from '../links/link-list.js';
export type { CheckResult, PageProblem } from '../lint/check-result.js';
export type { Hit, SearchOptions, SearchResult } from '../search/search-result.js';
export type {
  ActionResult,
  TableAction,
  TableCell,
  TableColumn,
  TableQuery,
  TableQueryInput,
  TableReply,
  TableRow,
} from '../tables/index.js';
export type { PageList, StoredItem, WriteReply } from './api.js';
export { Client } from './client.js';
export type { ClientOptions } from './connection.js';
