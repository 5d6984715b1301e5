import { type Problem, WikiError } from '../../errors.js';
import type { Item, Wiki } from '../../items/index.js';
import type { TableQuery } from '../table-types.js';
import { addAttribute, addComputed, type FieldRules, type Settings, settingsOf } from './block-settings.js';
import { referredItem } from './reference.js';
import { awaitSetting, linesOf, type Setting, settingLocation } from './setting.js';

/** A table's settings, merged from its blocks and its query. */
export interface TableConfig {
  /** The table's own block and those that it chains to, nearest first. */
  readonly blocks: readonly Item[];
  readonly settings: Settings;
  readonly filters: readonly Setting[];
  readonly fields: ReadonlyMap<string, FieldRules>;
  readonly problems: readonly Problem[];
}

export const noConfig: TableConfig = { blocks: [], settings: {}, filters: [], fields: new Map(), problems: [] };

export async function readConfig(wiki: Wiki, block: Item): Promise<TableConfig> {
  const { settings, filters = [], fields, problems } = settingsOf(block);
  const isChained = settings.query?.value || settings.conf?.value;
  return isChained
    ? mergeBlocks(await chainFrom(wiki, block))
    : { blocks: [block], settings, filters, fields, problems };
}

function mergeBlocks(blocks: readonly Item[]): TableConfig {
  const farthestFirst = blocks.map(settingsOf).reverse();
  const fields = new Map<string, FieldRules>();
  for (const block of farthestFirst) {
    for (const [name, rules] of block.fields) fields.set(name, { ...fields.get(name), ...rules });
  }
  return {
    blocks,
    settings: Object.assign({}, ...farthestFirst.map((block) => block.settings)),
    filters: farthestFirst.findLast((block) => block.filters)?.filters ?? [],
    fields,
    problems: farthestFirst.flatMap((block) => block.problems),
  };
}

/**
 * Returns a block and those that it chains to, nearest first. At the same distance, `query` comes
 * before `conf`.
 */
async function chainFrom(wiki: Wiki, first: Item): Promise<Item[]> {
  const links = new Map<string, Item[]>();
  const visit = async (block: Item, trail: readonly string[]): Promise<void> => {
    const linked: Item[] = [];
    links.set(block.resource, linked);
    const { query, conf } = settingsOf(block).settings;
    for (const link of [query, conf]) {
      if (!link?.value) continue;
      const next = await awaitSetting(link, (resource) => referredItem(wiki, resource, block.pageName));
      linked.push(next);
      if (trail.includes(next.resource)) throw cycleError([...trail, next.resource], link);
      if (links.has(next.resource)) continue;
      if (links.size >= wiki.limits.configChain) throw lengthError(wiki.limits.configChain, link);
      await visit(next, [...trail, next.resource]);
    }
  };
  await visit(first, [first.resource]);
  const blocks = new Map([[first.resource, first]]);
  // A Map's iterator also visits the keys that are added meanwhile, so this walk is breadth-first.
  for (const resource of blocks.keys()) {
    for (const next of links.get(resource) ?? []) blocks.set(next.resource, next);
  }
  return [...blocks.values()];
}

const cycleError = (trail: readonly string[], link: Setting): WikiError =>
  new WikiError(
    'invalid',
    `The configuration is a cycle: ${trail.join(' -> ')}. Remove one link.`,
    settingLocation(link),
  );

const lengthError = (limit: number, link: Setting): WikiError =>
  new WikiError('too_large', `A table's configuration may chain ${limit} blocks at most.`, {
    limit,
    ...settingLocation(link),
  });

/** A block that a query names is part of that query: it cannot change the source or drop a filter. */
function withQueryBlock(base: TableConfig, queryConfig: TableConfig): TableConfig {
  const { source_spec, match_spec, record_start } = base.settings;
  const search = withWords(base.settings.search, queryConfig.settings.search?.value);
  const config = mergeBlocks([...queryConfig.blocks, ...base.blocks]);
  return {
    ...config,
    blocks: [...base.blocks, ...queryConfig.blocks],
    settings: { ...config.settings, source_spec, match_spec, record_start, search },
    filters: [...base.filters, ...queryConfig.filters],
  };
}

/** A block that a query names as its `conf` gives the settings that the table lacks, but never the source. */
function withConfBlock(base: TableConfig, conf: TableConfig): TableConfig {
  const { source_spec, match_spec, record_start } = base.settings;
  const config = mergeBlocks([...base.blocks, ...conf.blocks]);
  return { ...config, settings: { ...config.settings, source_spec, match_spec, record_start } };
}

/** A query's search narrows that of the table, as its filters do. */
const withWords = (search: Setting | undefined, words: string | undefined): Setting | undefined =>
  words ? { value: search?.value ? `${search.value}\n${words}` : words } : search;

const overrides = [
  'source_spec',
  'match_spec',
  'record_start',
  'cols',
  'sortby',
  'row_output_list',
  'series_by',
  'series_order',
  'group_by',
  'summary',
  'pivot',
  'chart',
  'x',
  'y',
  'limit',
  'offset',
] as const;

const isOverride = (name: string): name is (typeof overrides)[number] =>
  (overrides as readonly string[]).includes(name);

/** The query's filters, search and formulas add to the blocks'; its other keys override. */
export async function withQuery(wiki: Wiki, base: TableConfig, query: TableQuery): Promise<TableConfig> {
  const blockConfig = async (resource: string): Promise<TableConfig> =>
    readConfig(wiki, await referredItem(wiki, resource));
  let config = base;
  if (query.conf) config = withConfBlock(config, await blockConfig(query.conf));
  if (query.query) config = withQueryBlock(config, await blockConfig(query.query));
  const settings = Object.assign({}, config.settings);
  for (const name of Object.keys(query).filter(isOverride)) {
    if (query[name] !== undefined) settings[name] = { value: String(query[name]) };
  }
  if (query.search) settings.search = withWords(settings.search, String(query.search));
  const lines = typeof query.filter === 'string' ? query.filter : query.filter?.join('\n');
  const filters = lines ? config.filters.concat(linesOf({ value: lines })) : config.filters;
  const hasFieldRules = query.compute !== undefined || query.field !== undefined;
  const fields = hasFieldRules ? withFieldRules(config.fields, query) : config.fields;
  return { blocks: config.blocks, settings, filters, fields, problems: config.problems };
}

function withFieldRules(
  fields: TableConfig['fields'],
  { compute = [], field = [] }: TableQuery,
): TableConfig['fields'] {
  if (compute.length + field.length === 0) return fields;
  // The rules of a block are shared by all of its queries, so they are copied.
  const copies = new Map([...fields].map(([name, rules]) => [name, { ...rules }]));
  for (const value of [compute].flat()) addComputed(copies, { value });
  for (const text of [field].flat()) addAttribute(copies, text);
  return copies;
}
