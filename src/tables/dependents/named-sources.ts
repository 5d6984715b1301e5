/* The pages and items that a table's settings name, and where those names are written. */

import { WikiError } from '../../errors.js';
import type { Item, Wiki } from '../../items/index.js';
import { isPageName } from '../../store/page-name.js';
import { settingEntries, settingsOf } from '../config/block-settings.js';
import { readConfig } from '../config/config.js';
import { isFieldAttribute, isSettingName, settingNameOf } from '../config/setting-names.js';
import { compileNamePattern, type NamePattern } from '../pattern/name-pattern.js';
import { isNamePattern } from '../pattern/name-syntax.js';
import { isPath, isUrl, parseSourceList } from '../scanner/source-list.js';
import { isTableBlock } from '../sources/table-blocks.js';
import { textOf } from '../values/cell-values.js';

/** A resource string or a pattern for pages in one of a table's settings. */
export interface NamedSource {
  readonly setting: string;
  readonly entry: Item;
  readonly target: string;
}

const namingSettings = ['source_spec', 'conf', 'query', 'refers_to'];

/**
 * Whether an item is a Table block, or other settings that a table can build on. A record of data may well have a field
 * called `query` or `conf`, so such a field counts only where all the others are settings too.
 */
export function holdsTableSettings(item: Item): boolean {
  if (isTableBlock(item)) return true;
  if (!item.definition.holdsSettings || !/source_spec|conf|query|refers_to/.test(item.getContent())) return false;
  const names = settingEntries(item).map(({ name }) => settingNameOf(name));
  if (names.includes('source_spec') || names.includes('refers_to')) return true;
  const isKnown = (name: string): boolean =>
    isSettingName(name) || isFieldAttribute(name) || ['field', 'filter', 'compute'].includes(name);
  return names.length > 1 && names.every(isKnown);
}

/** What a block of settings names in the wiki, in the order in which it is written. */
export async function namedSources(block: Item, wiki: Wiki): Promise<NamedSource[]> {
  const sources: NamedSource[] = [];
  for (const entry of settingEntries(block)) {
    const setting = settingNameOf(entry.name);
    if (!namingSettings.includes(setting)) continue;
    const value = textOf(entry.body.data());
    const matchSpec = setting === 'source_spec' && /[:\n]/.test(value) ? await matchSpecOf(block, wiki) : undefined;
    for (const target of await targetsIn(value, matchSpec, wiki, block.pageName)) {
      sources.push({ setting, entry, target });
    }
  }
  return sources;
}

async function matchSpecOf(block: Item, wiki: Wiki): Promise<string | undefined> {
  try {
    return (settingsOf(block).settings.match_spec ?? (await readConfig(wiki, block)).settings.match_spec)?.value;
  } catch (error) {
    // A chain of settings that is broken adds nothing to the block's own.
    if (error instanceof WikiError && error.code !== 'unavailable') return undefined;
    throw error;
  }
}

/** The entries of a setting that lie in the wiki. Only the `source_spec` of a scanned table is a list. */
export async function targetsIn(
  value: string,
  matchSpec: string | undefined,
  wiki: Wiki,
  from: string,
): Promise<string[]> {
  const isList = Boolean(matchSpec?.trim()) && !matchSpec?.includes('<tbwikidb>');
  const entries = isList ? await parseSourceList(value, wiki, from) : [value];
  return entries.filter((entry) => !/^(?:$|test_data$|_inline_)/.test(entry) && !isPath(entry) && !isUrl(entry));
}

/** The pattern that a source starts with, unless it names one page, which may hold the characters of a pattern. */
export async function pagePatternIn(target: string, wiki: Wiki): Promise<NamePattern | undefined> {
  const [spec = ''] = target.split('#');
  if (!isNamePattern(spec)) return undefined;
  if (!spec.includes('*') && isPageName(spec) && (await wiki.page(spec))) return undefined;
  return compileNamePattern(spec);
}
