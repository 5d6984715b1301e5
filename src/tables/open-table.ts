import { WikiError } from '../errors.js';
import type { Item, Wiki } from '../items/index.js';
import { settingsOf } from './config/block-settings.js';
import { noConfig, readConfig, type TableConfig, withQuery } from './config/config.js';
import { referredItem } from './config/reference.js';
import { awaitSetting, type Setting } from './config/setting.js';
import { isNamePattern, isNestedSpec } from './pattern/name-syntax.js';
import type { Records } from './records/records.js';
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
  readonly references: readonly ReferredTable[];
}

/** The table that a column's `refers_to` names, read as it is now. */
export interface ReferredTable {
  readonly field: string;
  readonly refersTo: Setting;
  readonly refersBy: Setting | undefined;
  readonly table: Table;
  readonly records: Records;
  itemAt(resource: string): Promise<Item>;
}

/** How many tables one table may reach through its references, and through theirs. */
const mostReferred = 32;

export function openTable(wiki: Wiki, sources: Sources, target: TableTarget, query: TableQuery): Promise<Table> {
  return new TableOpener(wiki, sources).open(target, query);
}

/** Opens a table, and each table that it reaches through references once. */
class TableOpener {
  /** By resource or pattern. A table that is still being opened has no value yet. */
  readonly #referred = new Map<string, Pick<ReferredTable, 'table' | 'records'> | undefined>();

  constructor(
    private readonly wiki: Wiki,
    private readonly sources: Sources,
  ) {}

  async open(target: TableTarget, query: TableQuery, isStoredOnly = false): Promise<Table> {
    const { wiki, sources } = this;
    if (target !== undefined && (query.source_spec ?? query.match_spec ?? query.record_start) !== undefined) {
      const advice = 'Leave out either the resource, or source_spec, match_spec and record_start.';
      throw new WikiError('bad_request', `A query cannot change the source of a table. ${advice}`);
    }
    const item = typeof target === 'string' ? await referredItem(wiki, target) : target;
    const block = item && configurationIn(item);
    const whole = await withQuery(wiki, block ? await readConfig(wiki, block) : noConfig, query);
    const config = isStoredOnly ? withStoredColumnsOnly(whole) : whole;
    // The other tables are read first: a source must be used as soon as it is opened, and no table may be read while
    // the records of another are held, or two queries could wait for each other.
    const references: ReferredTable[] = [];
    for (const [field, { refersTo, refersBy }] of config.fields) {
      if (!refersTo?.value) continue;
      const referred = await awaitSetting(refersTo, () => this.#openReferred(refersTo));
      references.push({ ...referred, field, refersTo, refersBy, itemAt: (resource) => wiki.item(resource) });
    }
    const source = item && !block ? sources.list(item) : await sources.open(config);
    return { item: block ?? item, config, source, references };
  }

  async #openReferred(refersTo: Setting): Promise<Pick<ReferredTable, 'table' | 'records'>> {
    const { value, location } = refersTo;
    const isPattern = value.includes('#') ? isNestedSpec(value) : isNamePattern(value);
    const item = isPattern ? undefined : await referredItem(this.wiki, value, location?.page);
    const key = item?.resource ?? `${value} from ${location?.page}`;
    const known = this.#referred.get(key);
    if (known) return known;
    const isCircle = this.#referred.has(key);
    this.#referred.set(key, undefined);
    if (this.#referred.size > mostReferred) {
      const detail = `A table may reach ${mostReferred} others through its references at most.`;
      throw new WikiError('too_large', detail, { limit: mostReferred });
    }
    const config = { ...noConfig, settings: { source_spec: refersTo } };
    const table = item
      ? await this.open(item, {}, isCircle)
      : { item, config, source: await this.sources.open(config), references: [] };
    const referred = { table, records: await this.sources.use(table.source, (records) => records) };
    this.#referred.set(key, referred);
    return referred;
  }
}

/** Where references come back to a table, it has only its stored columns, so that the circle ends there. */
function withStoredColumnsOnly(config: TableConfig): TableConfig {
  const stored = [...config.fields].filter(([, rules]) => !rules.formula);
  return { ...config, fields: new Map(stored.map(([name, rules]) => [name, { ...rules, refersTo: undefined }])) };
}

/** A Table block, any block of a table's settings, or the Table block of a page or section that has no other rows. */
export function configurationIn(item: Item): Item | undefined {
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
