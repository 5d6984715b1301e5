/*
 * Finding each row's text and hashing it takes longer than reading the row's data, yet a summary needs no version, and
 * a page of rows only a few. So a small page is kept as bytes, and read again when one of its rows is asked for its
 * version.
 */

import { type Item, PageSnapshot, type Wiki } from '../../../items/index.js';
import type { Segment } from '../../../resource/segment.js';
import type { PageRules } from '../../../settings/wiki-settings.js';
import type { NestedReading, NestedRecord } from './nested-record.js';
import { readNested } from './read-nested.js';

/** A page is read again in one go, so it must be short enough not to hold up other work. */
const mostBytes = 32 * 1024;

/** As `readNested`, for one of many pages. */
export function readWithLateVersions(wiki: Wiki, page: Item, path: readonly Segment[]): NestedReading {
  const { bytes, rules } = page.snapshot;
  if (bytes.length > mostBytes) return readNested(page, path);
  const versions = new LateVersions(wiki, page.pageName, rules, bytes, path);
  const reading = readNested(page, path, versions.find);
  versions.records = reading.records;
  return { ...reading, sharedBytes: reading.sharedBytes + (reading.records.length > 0 ? bytes.length : 0) };
}

/** It holds nothing of the parsed page, which can then be freed. */
class LateVersions {
  records: readonly NestedRecord[] = [];
  #versions: Map<NestedRecord, string> | undefined;

  constructor(
    private readonly wiki: Wiki,
    private readonly page: string,
    private readonly rules: PageRules,
    private readonly bytes: Buffer,
    private readonly path: readonly Segment[],
  ) {}

  readonly find = (record: NestedRecord): string => {
    if (!this.#versions) {
      const { wiki, page, bytes, rules } = this;
      const again = readNested(wiki.pageOf(PageSnapshot.of(page, bytes, wiki.limits.nesting, rules)), this.path);
      this.#versions = new Map(
        again.records.map(({ version }, index) => [this.records[index] as NestedRecord, version]),
      );
    }
    return this.#versions.get(record) as string;
  };
}
