import { type Problem, quote } from '../../../errors.js';
import { finish, finishInSlices, type Steps } from '../../../formats/core/chunks/steps.js';
import { type Data, type DataRecord, getKey, hasIntegerKey, isRecord, setKey } from '../../../formats/core/data.js';
import type { Item } from '../../../items/index.js';
import { detached } from '../../../memory/detached.js';
import { sizeOfData } from '../../../memory/sizes.js';
import { printSegment, type Segment } from '../../../resource/segment.js';
import { TimeSlice } from '../../../time-slice.js';
import { noteKeyOrder } from '../../values/key-order.js';
import { parsePlaceColumn, setOuterValues } from '../../values/outer-values.js';
import { distinctProblems } from '../matching-pages.js';
import { nestedItems, tableBlocksIn } from '../table-blocks.js';
import { followPath, isWildcard, membersOf, type PathEnds, resourceAt, type Stop } from './follow-path.js';
import {
  type Enclosure,
  type NestedReading,
  NestedRecord,
  type RowHolder,
  RowPlace,
  type VersionFinder,
} from './nested-record.js';

/** A column's name, a version, and their entry in a map. */
const bytesPerVersion = 160;
const bytesPerHolder = 400;

/** Whether data is a mapping of name to record: a record in which most values are records. */
export function isMappingOfRecords(data: Data): boolean {
  if (!isRecord(data)) return false;
  const values = Object.values(data).filter((value) => value !== null);
  return 2 * values.filter(isRecord).length > values.length || Object.keys(data).length === 0;
}

/**
 * The rows at `path` in a page. With an empty path, `root` is a mapping that is the whole table.
 * @param findVersion gives a row's version when it is wanted; without it, all are worked out now
 */
export function readNested(root: Item, path: readonly Segment[], findVersion?: VersionFinder): NestedReading {
  return finish(readingSteps(root, path, findVersion));
}

/** As `readNested`, for a page that is a whole table and so may be long. It yields to other work now and then. */
export function readNestedInSlices(root: Item, path: readonly Segment[]): Promise<NestedReading> {
  return finishInSlices(readingSteps(root, path), new TimeSlice());
}

/** Pauses after every few rows. */
function* readingSteps(root: Item, path: readonly Segment[], findVersion?: VersionFinder): Steps<NestedReading> {
  const { body, conflicts, readingProblems } = root;
  const faults = body.problems.length > 0 || conflicts.length > 0 || readingProblems.length > 0 ? root.problems : [];
  if (body.broken) {
    return { records: [], holders: [], problems: detached([...conflicts, ...faults].slice(0, 1)), sharedBytes: 0 };
  }
  const start: Stop = { item: root, data: body.data(), name: '', parent: undefined };
  // The members of the path's end are the rows in any case. A last `*` says so even of a record with few records in it.
  const takesMembers = path.length === 0 || isWildcard(path.at(-1));
  const found = followPath(start, takesMembers ? path.slice(0, -1) : path);
  const reader = new RowReader(root, start, found, path.length > 0, findVersion);
  for (const end of found.ends) yield* reader.readHolder(end, takesMembers);

  const problems = [...faults, ...found.problems, ...reader.problems];
  // `Run.*` also matches `RunList`, the page that shows the table.
  const leadsNowhere = found.hasDeadEnd && !found.ends.some(({ isWritten }) => isWritten);
  if (leadsNowhere && problems.length === 0 && tableBlocksIn(root).length === 0) {
    const detail = `This page gives no rows: it has nothing at the path ${quote(path.map(printSegment).join('/'))}.`;
    problems.push({ code: 'not_found', detail, resource: root.resource });
  }
  const { records, holders, sharedBytes } = reader;
  return { records, holders, problems: detached(distinctProblems(problems)), sharedBytes };
}

/** Makes the records of one page. They outlast it, so none of their strings may be a slice of its text. */
class RowReader {
  readonly records: NestedRecord[] = [];
  readonly holders: RowHolder[] = [];
  readonly problems: Problem[] = [];
  sharedBytes = 0;
  readonly #enclosures = new Map<Stop, Enclosure>();
  readonly #rowData: Set<Data>;

  /** @param hasEnclosures whether the rows have the columns `page` and `parent` */
  constructor(
    private readonly root: Item,
    private readonly start: Stop,
    { ends }: PathEnds,
    private readonly hasEnclosures: boolean,
    private readonly findVersion: VersionFinder | undefined,
  ) {
    this.#rowData = new Set(ends.map(({ data }) => data).filter((data) => Array.isArray(data) || isRecord(data)));
  }

  *readHolder(end: Stop, takesMembers: boolean): Steps {
    const { data, item } = end;
    let shape: RowHolder['shape'] = 'absent';
    if (Array.isArray(data)) shape = 'list';
    else if (isRecord(data)) shape = takesMembers || isMappingOfRecords(data) ? 'mapping' : 'record';
    else if (data !== null || item?.definition.prose) {
      this.#report(end, 'This is neither a list nor a mapping of records, so it gives no rows.');
      return;
    }
    const isVacant = shape === 'absent' && end.parent && item?.kind !== 'block';
    const holder: RowHolder = {
      page: this.root.pageName,
      resource: detached(resourceAt(end)),
      format: nearestItem(end).format,
      shape,
      header: detached(item?.columns?.map(({ name }) => name)),
      vacancy: isVacant ? detached({ resource: resourceAt(end.parent), name: end.name }) : undefined,
      around: this.hasEnclosures
        ? { page: this.#enclosureAt(this.start), parent: this.#enclosureAt(this.#recordAround(end)) }
        : undefined,
    };
    this.holders.push(holder);
    this.sharedBytes += bytesPerHolder;

    const place = new RowPlace(holder);
    const hasHeader = holder.header !== undefined;
    for (const [position, member] of (shape === 'record' ? [end] : membersOf(end)).entries()) {
      if (hasHeader) for (const problem of member.item?.contentProblems ?? []) this.problems.push(problem);
      if (isRecord(member.data)) this.#addRecord(member, position, place, hasHeader);
      else this.#report(member, 'This is not a record of names and values, so it is no row.');
      if (position % 64 === 0) yield;
    }
  }

  #addRecord(member: Stop, position: number, common: RowPlace, hasHeader: boolean): void {
    const { holder } = common;
    const fields = member.data as DataRecord;
    const names = Object.keys(fields);
    const key = holder.shape === 'mapping' ? detached(member.name) : undefined;
    const hidden = names.filter(parsePlaceColumn);
    const place = key === undefined && hidden.length === 0 ? common : new RowPlace(holder, key, hidden);

    // `page` and `key` are shown like fields, and a field of the record takes their place.
    // The record is built key by key, which gives like rows one shape in V8, as spreading does not.
    const data: DataRecord = {};
    setOuterValues(data, place);
    if (holder.around) data.page = holder.page;
    if (key !== undefined) data.key = key;
    for (const name of names) setKey(data, name, detached(fields[name] as Data));
    if (hasIntegerKey(data) && member.item) {
      const inFront = [holder.around ? 'page' : [], key === undefined ? [] : 'key'].flat();
      noteKeyOrder(data, member.item.body, inFront);
    }

    const keyedResource = hasHeader ? detached(member.item?.resource) : undefined;
    const version = this.findVersion ?? detached(nearestItem(member).version);
    this.records.push(new NestedRecord(place, key ?? position, version, data, keyedResource));
  }

  #recordAround({ parent }: Stop): Stop {
    if (!parent) return this.start;
    return Array.isArray(parent.data) ? this.#recordAround(parent) : parent;
  }

  #enclosureAt(stop: Stop): Enclosure {
    const known = this.#enclosures.get(stop);
    if (known) return known;
    const hasOwnValues = isRecord(stop.data) && !this.#rowData.has(stop.data);
    const data = hasOwnValues ? detached(this.#withoutRows(stop.data) as DataRecord) : {};
    const versions = new Map<string, string>();
    if (stop.item) collectVersions(stop.item, data, '', versions);
    const key = stop.parent && !Array.isArray(stop.parent.data) ? detached(stop.name) : undefined;
    const enclosure = { resource: detached(resourceAt(stop)), data, key, versions };
    this.#enclosures.set(stop, enclosure);
    this.sharedBytes += sizeOfData(data) + versions.size * bytesPerVersion;
    return enclosure;
  }

  /** With the rows left in, each value would be kept twice, and every row would have all the others as a column. */
  #withoutRows(data: Data): Data {
    if (Array.isArray(data)) return data.map((value) => (this.#rowData.has(value) ? null : this.#withoutRows(value)));
    if (!isRecord(data)) return data;
    const rest: DataRecord = {};
    for (const [name, value] of Object.entries(data)) {
      if (!this.#rowData.has(value)) setKey(rest, name, this.#withoutRows(value));
    }
    return rest;
  }

  #report(stop: Stop, detail: string): void {
    this.problems.push({ code: 'invalid', detail, resource: resourceAt(stop), line: nearestItem(stop).line });
  }
}

const nearestItem = ({ item, parent }: Stop): Item => item ?? nearestItem(parent as Stop);

function collectVersions(item: Item, data: DataRecord, prefix: string, versions: Map<string, string>): void {
  for (const child of nestedItems(item)) {
    const value = child.kind === 'block' ? undefined : getKey(data, child.name);
    if (value === undefined) continue;
    versions.set(detached(prefix + child.name), detached(child.version));
    if (isRecord(value)) collectVersions(child, value, `${prefix}${child.name}.`, versions);
  }
}
