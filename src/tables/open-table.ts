import { WikiError } from '../errors.js';
import type { Item, Wiki } from '../items/index.js';
import { settingsOf } from './config/block-settings.js';
import { noConfig, readConfig, type TableConfig, withQuery } from './config/config.js';
import { referredItem } from './config/reference.js';
import type { Sources } from './sources/sources.js';
import { isTableBlock, tableBlocksIn } from './sources/table-blocks.js';
import type { TableSource } from './sources/table-source.js';
import type { TableQuery, TableTarget } from './table-types.js';

/** A configuration and the source that it names, for one query or action. */
export interface Table {
  /** The block or list that stands for the table; undefined for a bare `source_spec`. */
  readonly item: Item | undefined;
  readonly config: TableConfig;
  readonly source: TableSource;
}

export async function openTable(wiki: Wiki, sources: Sources, target: TableTarget, query: TableQuery): Promise<Table> {
  if (target === undefined) {
    const config = await withQuery(wiki, noConfig, query);
    return { item: undefined, config, source: await sources.open(config) };
  }
  if (query.source_spec !== undefined || query.match_spec !== undefined || query.record_start !== undefined) {
    const advice = 'Leave out either the resource, or source_spec, match_spec and record_start.';
    throw new WikiError('bad_request', `A query cannot change the source of a table. ${advice}`);
  }
  const item = typeof target === 'string' ? await referredItem(wiki, target) : target;
  const block = configurationIn(item);
  if (!block) return { item, config: await withQuery(wiki, noConfig, query), source: sources.list(item) };
  const config = await withQuery(wiki, await readConfig(wiki, block), query);
  return { item: block, config, source: await sources.open(config) };
}

/** A Table block, any block of a table's settings, or the Table block of a page or section that has no other rows. */
function configurationIn(item: Item): Item | undefined {
  if (isTableBlock(item)) return item;
  if (item.definition.holdsSettings) {
    const { source_spec, conf, query } = settingsOf(item).settings;
    return (source_spec ?? conf ?? query) ? item : undefined;
  }
  const blocks = tableBlocksIn(item);
  if (blocks.length === 0 || item.tables().length > 0) return undefined;
  if (blocks.length === 1) return blocks[0];
  const candidates = blocks.map((block) => block.resource);
  throw new WikiError('ambiguous', `${item.resource} has ${blocks.length} Table blocks. Name one.`, { candidates });
}
