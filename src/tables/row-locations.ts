import { hasCode, WikiError } from '../errors.js';
import type { Item, RowLocation, Wiki } from '../items/index.js';
import type { Segment } from '../resource/segment.js';
import { readConfig } from './config/config.js';
import type { Setting } from './config/setting.js';
import { configurationIn } from './open-table.js';
import { compileNamePattern } from './pattern/name-pattern.js';
import { isNamePattern } from './pattern/name-syntax.js';
import { isPath, isUrl, parseSourceList } from './scanner/source-list.js';
import { followPath, isWildcard } from './sources/nested/follow-path.js';
import { NestedItemSource, NestedSource } from './sources/nested/nested-source.js';
import { readingOf } from './sources/pages/page-record.js';
import { PagesSource } from './sources/pages/pages-source.js';
import { ScannedSource } from './sources/scanned-source.js';
import type { Sources } from './sources/sources.js';
import type { TableSource } from './sources/table-source.js';

/**
 * Where the rows of a table live, by its present settings, and the other blocks that those settings come from. An item
 * that configures no table has none. Nor has one whose settings are faulty: its history is where they can be put back.
 */
export async function rowLocations(wiki: Wiki, sources: Sources, item: Item): Promise<RowLocation<Item>[]> {
  const block = configurationIn(item);
  const config = block && (await readConfig(wiki, block).catch(unlessFaulty));
  if (!config) return [];
  const spec = config.settings.source_spec;
  const source = await sources.open(config).catch(unlessFaulty);
  // A source that has been deleted cannot be opened, but history may still know it.
  const isNamed = !source || source instanceof ScannedSource;
  const rows = isNamed ? await namedIn(wiki, spec).catch(unlessFaulty) : locationsOf(source);
  return [...config.blocks.map(({ resource }) => ({ resource })), ...(rows ?? [])];
}

function unlessFaulty(error: unknown): undefined {
  if (error instanceof WikiError && !hasCode(error, 'unavailable', 'storage_failed')) return undefined;
  throw error;
}

function locationsOf(source: TableSource): RowLocation<Item>[] {
  if (source instanceof PagesSource) {
    const pages = { prefix: source.pattern.prefix, matches: (page: string) => source.mayBeRow(page) };
    const holdersIn = (page: Item): Item[] => {
      // A page that reads as no row and has no fault is the one that shows the table.
      const { record, problems } = readingOf(page, source.isWikiDb);
      return record || problems.length > 0 ? [page] : [];
    };
    return [{ pages, holdersIn }];
  }
  if (source instanceof NestedSource) {
    const pages = { prefix: source.pagePrefixes[0] ?? '', matches: (page: string) => source.mayHoldRows(page) };
    return [{ pages, holdersIn: (page) => holdersAt(page, source.path) }];
  }
  if (source instanceof NestedItemSource && !source.isOneMapping) {
    return [{ pages: source.holder.pageName, holdersIn: (page) => holdersAt(page, source.path) }];
  }
  return source.holder ? [{ resource: source.holder.resource }] : [];
}

/**
 * The lists and mappings at a path. If one is written elsewhere, as behind a YAML alias, it is the page that holds it.
 */
function holdersAt(page: Item, path: readonly Segment[]): Item[] {
  if (page.body.broken) return [];
  const start = { item: page, data: page.body.data(), name: '', parent: undefined };
  const { ends } = followPath(start, isWildcard(path.at(-1)) ? path.slice(0, -1) : path);
  const items = ends.filter(({ isWritten }) => isWritten).map(({ item }) => item);
  return items.every((item) => item !== undefined) ? items : [page];
}

/** The pages and items that a `source_spec` lists. Files and URLs outside the wiki have no history. */
async function namedIn(wiki: Wiki, spec: Setting | undefined): Promise<RowLocation<Item>[]> {
  if (!spec?.value) return [];
  const from = spec.location?.page;
  const locations: RowLocation<Item>[] = [];
  for (const entry of await parseSourceList(spec.value, wiki, from)) {
    if (isPath(entry) || isUrl(entry)) continue;
    if (isNamePattern(entry) && !entry.includes('#')) {
      locations.push({ pages: await compileNamePattern(entry), holdersIn: (page) => [page] });
    } else {
      locations.push({ resource: entry, from });
    }
  }
  return locations;
}
