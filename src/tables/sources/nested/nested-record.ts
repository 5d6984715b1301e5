import type { Problem } from '../../../errors.js';
import type { Data, DataRecord } from '../../../formats/core/data.js';
import type { Format } from '../../../formats/registry.js';
import { definitionOf } from '../../../formats/registry.js';
import { childResource } from '../../../resource/resource.js';
import type { TableRecord } from '../../records/table-record.js';
import type { TableCell } from '../../table-types.js';
import { columnPath, nestedColumns, valueIn } from '../../values/cell-values.js';
import { type OuterValues, parsePlaceColumn } from '../../values/outer-values.js';

/** The values of a page, or of the record around a list of rows. All rows inside it share them. */
export interface Enclosure {
  readonly resource: string;
  /** Its values, less the lists and mappings that hold the rows. */
  readonly data: DataRecord;
  /** Its own key, if it is an entry of a mapping. */
  readonly key: string | undefined;
  /** The versions of its values, by column. Values inside lists have none. */
  readonly versions: ReadonlyMap<string, string>;
}

/** A list or a mapping whose members are rows. */
export interface RowHolder {
  readonly page: string;
  readonly resource: string;
  readonly format: Format;
  /** A `record` is itself the one row. An `absent` holder is a key that is missing or has no value. */
  readonly shape: 'list' | 'mapping' | 'record' | 'absent';
  /** The names of the columns, in a table with a header. */
  readonly header?: readonly string[];
  /** Set for an `absent` holder: the record that would have it, and its key there. */
  readonly vacancy?: { readonly resource: string; readonly name: string };
  /** Undefined where the holder is the whole table, whose rows then have no `page` and no `parent`. */
  readonly around?: { readonly page: Enclosure; readonly parent: Enclosure };
}

/** What one page gives to a table. It holds nothing of the parsed page, which can then be freed. */
export interface NestedReading {
  readonly records: readonly NestedRecord[];
  readonly holders: readonly RowHolder[];
  readonly problems: readonly Problem[];
  /** The estimated size of what the rows share. */
  readonly sharedBytes: number;
}

/** Where rows lie, as the columns `key`, `page` and `parent`. The rows of one list share one of these. */
export class RowPlace implements OuterValues {
  /** @param hidden the record's own fields that have such names, and so win */
  constructor(
    readonly holder: RowHolder,
    readonly key?: string,
    private readonly hidden?: readonly string[],
  ) {}

  get columns(): string[] {
    return Object.entries(this.holder.around ?? {}).flatMap(([name, { data }]) => nestedColumns(data, `${name}.`));
  }

  covers(column: string): boolean {
    const parsed = parsePlaceColumn(column);
    if (!parsed || (parsed.place === 'key' ? this.key : this.holder.around) === undefined) return false;
    return parsed.isExplicit || !this.hidden?.some((field) => field === parsed.place || field === column);
  }

  valueIn(column: string): Data | undefined {
    const { place, inner } = parsePlaceColumn(column) ?? {};
    if (place === 'key') return this.key;
    const enclosure = place && this.holder.around?.[place];
    if (!enclosure) return undefined;
    if (inner === undefined) return place === 'page' ? this.holder.page : enclosure.resource;
    if (inner === '__key') return enclosure.key;
    const value = valueIn(enclosure.data, inner);
    return value === undefined && inner === 'key' ? enclosure.key : value;
  }

  idOf(column: string): string {
    const { place = 'key', inner } = parsePlaceColumn(column) ?? {};
    if (place === 'key') return JSON.stringify([this.holder.resource, this.key]);
    const enclosure = JSON.stringify(this.holder.around?.[place].resource);
    return inner === undefined ? `${place} ${enclosure}` : `${enclosure}.${inner}`;
  }

  cellOf(column: string): TableCell | undefined {
    const { place, inner } = parsePlaceColumn(column) ?? {};
    if (!place || place === 'key' || inner === undefined) return undefined;
    const enclosure = this.holder.around?.[place];
    const version = enclosure?.versions.get(inner);
    const resource = enclosure && columnPath(enclosure.data, inner)?.reduce(childResource, enclosure.resource);
    return version === undefined || resource === undefined ? undefined : { resource, version };
  }
}

export type VersionFinder = (record: NestedRecord) => string;

export class NestedRecord implements TableRecord {
  /**
   * @param name the row's position or key in its holder
   * @param versionOrFinder the version, or a function that works it out
   * @param keyedResource set where replies do not name the row by `name`, as in a table with a header
   */
  constructor(
    readonly place: RowPlace,
    readonly name: number | string,
    private readonly versionOrFinder: string | VersionFinder,
    readonly data: DataRecord,
    private readonly keyedResource?: string,
  ) {}

  get version(): string {
    const { versionOrFinder } = this;
    return typeof versionOrFinder === 'string' ? versionOrFinder : versionOrFinder(this);
  }

  get holder(): RowHolder {
    return this.place.holder;
  }

  /** The row's resource by its position or key, which no edit of its values changes. */
  get address(): string {
    const { resource, shape } = this.holder;
    return shape === 'record' ? resource : childResource(resource, String(this.name));
  }

  get id(): string {
    return this.holder.around ? this.address : String(this.name);
  }

  get resource(): string {
    return this.keyedResource ?? this.address;
  }

  get proseOrigin(): TableRecord['proseOrigin'] {
    const syntax = definitionOf(this.holder.format).valueProse;
    return syntax && { syntax, page: this.holder.page };
  }
}
