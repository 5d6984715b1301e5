/* Writes the lines of a Table block. */

import { quote, WikiError } from '../../errors.js';
import { getKey, isRecord } from '../../formats/core/data.js';
import { foldName } from '../../formats/core/names.js';
import { Source } from '../../formats/core/source.js';
import { applySplices, insertAt, replace, type Splice, spliceWithin } from '../../formats/core/splice.js';
import { readAs } from '../../formats/read-content.js';
import { defaultFormats } from '../../formats/registry.js';
import type { Item, Wiki } from '../../items/index.js';
import { parseExpression } from '../expression/parse-expression.js';
import { textOf } from '../values/cell-values.js';
import { settingEntries } from './block-settings.js';
import { readConfig } from './config.js';
import { isQuotedEntry } from './formula-setting.js';
import { isFieldAttribute, settingNameOf } from './setting-names.js';

export type SettingLine = readonly [name: string, value: string];

/** Spells settings so that each value reads back as it is given, and cannot become a setting of its own. */
export function printSettings(settings: readonly SettingLine[]): string {
  const read = (text: string) => {
    const source = new Source(text, 1);
    return readAs(defaultFormats.settings, source, source.whole, true);
  };
  const lines = settings.map(([name, value]) => {
    const line = applySplices('', read('').setData({ [name]: value })).replace(/\n?$/, '\n');
    const data = read(line).data();
    if (isRecord(data) && getKey(data, name) === value) return line;
    throw new WikiError('invalid', `A Table block cannot hold ${quote(value)}.`, { field: name });
  });
  return lines.join('');
}

/** An entry of a block that is about one column. */
interface ColumnEntry {
  readonly entry: Item;
  /** `field`, or the name of an attribute. A line of `compute` counts as `formula`. */
  readonly attribute: string;
  readonly value: string;
  /** What the entry's value has before the attribute's: `total=` in `compute`. */
  readonly prefix: string;
}

function columnEntries(block: Item, column: string): ColumnEntry[] {
  const isColumn = (name: string): boolean => foldName(name.trim()) === foldName(column);
  const entries = settingEntries(block).map((entry) => ({ entry, value: textOf(entry.body.data()) }));
  // Of two columns that differ only in case, each has its own lines.
  const hasExact = entries.some(({ entry, value }) => entry.name === 'field' && value === column);
  let isInField = false;
  return entries.flatMap(({ entry, value }): ColumnEntry[] => {
    const attribute = settingNameOf(entry.name);
    if (attribute === 'field') isInField = hasExact ? value === column : isColumn(value);
    if (attribute === 'compute') {
      const [, name = '', formula = ''] = /^([^=\n]+)=(.*)$/.exec(value) ?? [];
      return name.trim() === column ? [{ entry, attribute: 'formula', value: formula.trim(), prefix: `${name}=` }] : [];
    }
    if (!isInField || (attribute !== 'field' && !isFieldAttribute(attribute))) return [];
    const lacksQuotes = attribute === 'formula' && isQuotedEntry(entry) && !isExpression(value);
    return [{ entry, attribute, value: lacksQuotes ? `"${value}"` : value, prefix: '' }];
  });
}

function isExpression(text: string): boolean {
  try {
    parseExpression(text);
    return true;
  } catch (error) {
    if (error instanceof WikiError) return false;
    throw error;
  }
}

/** A column's attributes as they are written in a block, and in those that it chains to. */
export async function columnAttributes(wiki: Wiki, block: Item, column: string): Promise<Map<string, string>> {
  const { blocks } = await readConfig(wiki, block);
  const entries = blocks.toReversed().flatMap((each) => columnEntries(each, column));
  return new Map(entries.map(({ attribute, value }) => [attribute, value]));
}

/**
 * The block's content with these attributes of one column changed, and all else as it is. An empty value removes one.
 */
export function withColumnAttributes(block: Item, column: string, changes: readonly SettingLine[]): string {
  const { source, node } = block;
  const own = columnEntries(block, column);
  const linesAt = (offset: number, settings: readonly SettingLine[]): string =>
    source.fitLineEnds(printSettings(settings), offset);

  const splices: Splice[] = [];
  const added: SettingLine[] = [];
  for (const [attribute, value] of changes) {
    const written = own.filter((each) => each.attribute === attribute);
    const last = written.at(-1);
    if (value === '') {
      splices.push(...written.map(({ entry }) => replace(entry.node.outer, '')));
    } else if (last) {
      const { outer } = last.entry.node;
      splices.push(replace(outer, linesAt(outer.start, [[last.entry.name, last.prefix + value]])));
    } else {
      added.push([attribute, value]);
    }
  }
  if (added.length > 0) {
    const lastOfField = own.findLast(({ prefix }) => prefix === '')?.entry;
    const offset = (lastOfField ?? settingEntries(block).at(-1))?.node.outer.end ?? node.content.start;
    const lineEnd = offset > 0 && source.text[offset - 1] !== '\n' ? source.fitLineEnds('\n', offset) : '';
    const lines = linesAt(offset, lastOfField ? added : [['field', column], ...added]);
    splices.push(insertAt(offset, lineEnd + lines));
  }
  return spliceWithin(source.text, node.content, splices);
}
