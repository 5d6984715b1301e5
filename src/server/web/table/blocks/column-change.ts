/* Turns the column dialog's form into a write, and tries that write out before it is made. */

import { quote, WikiError } from '../../../../errors.js';
import type { Edit, Item } from '../../../../items/index.js';
import { itemUrl } from '../../../../render/core/item-urls.js';
import {
  columnAttributes,
  configurationIn,
  type SettingLine,
  type TableResult,
  withColumnAttributes,
} from '../../../../tables/index.js';
import { parseHidden } from '../../form.js';
import { settingName } from '../view/filter-text.js';
import type { ViewVisit } from '../view/view-visit.js';
import { attributeNames, attributesIn, type ColumnAttributes, normalised } from './column-fields.js';
import { bareTable, enclosingEdits, newBlockEdits, tableItem } from './new-block.js';

const sampleRows = 3;

/** The block that holds the table's settings, or that can. A table of Markdown cannot share its block with any. */
export async function settingsBlock(table: ViewVisit): Promise<Item | undefined> {
  const item = await tableItem(table);
  const block = item && configurationIn(item);
  return block && (!block.definition.rowFormat || /^\s*\|\|/.test(block.getContent())) ? block : undefined;
}

export async function storedAttributes(
  { visit }: ViewVisit,
  block: Item | undefined,
  column: string,
): Promise<ColumnAttributes> {
  const written = block && (await columnAttributes(visit.wiki, block, settingName(column)));
  return normalised((name) => written?.get(name));
}

/** The attributes that the user changed. Those that someone else has changed meanwhile are refused. */
function changesIn({ visit: { form } }: ViewVisit, stored: ColumnAttributes): SettingLine[] {
  const typed = attributesIn(form);
  const shown = new Map(Object.entries(parseHidden(form.get('shown')) ?? {}));
  const changed = attributeNames.filter((name) => typed[name] !== shown.get(name) && typed[name] !== stored[name]);
  const clash = changed.find((name) => stored[name] !== shown.get(name));
  if (clash) {
    const detail = `Someone else has changed this setting to ${quote(stored[clash])}. Save again to replace that.`;
    throw new WikiError('stale', detail);
  }
  return changed.map((name) => [name, typed[name]]);
}

export interface ColumnDraft {
  readonly edits: Edit[];
  /** The URL of the block, if the edits make it. */
  readonly newBlockUrl: string | undefined;
  /** The table's first rows as they would be, in its first column and in the one that changes. */
  readonly sample: TableResult;
  /** The problems that the change would bring. */
  readonly warnings: string[];
}

/** Throws what the table would throw after the change, such as a fault in a formula. */
export async function planColumnChange(table: ViewVisit, column: string): Promise<ColumnDraft> {
  const { wiki, tables } = table.visit;
  const name = settingName(column);
  const block = await settingsBlock(table);
  const changes = changesIn(table, await storedAttributes(table, block, column));
  const bare = block ? undefined : await bareTable(table);
  const settings: SettingLine[] = [['field', name], ...changes];
  let edits: Edit[];
  if (block) {
    const content = withColumnAttributes(block, name, changes);
    edits = [{ op: 'set', resource: block.resource, content, ifMatch: block.version }];
  } else {
    edits = bare ? enclosingEdits(table, bare, settings) : await newBlockEdits(table, settings);
  }
  const blockAt = bare ? 0 : -1;
  const draft = (await wiki.write(edits, { dryRun: true })).items.at(blockAt) as Item;

  const drafted = await storedAttributes(table, draft, column);
  for (const [attribute, value] of changes) {
    if (drafted[attribute as keyof ColumnAttributes] === value) continue;
    throw new WikiError('invalid', 'This setting comes from a block that this one builds on. Change it there.');
  }

  const before = await table.queryPlain({ limit: sampleRows });
  const first = before.view.allColumns[0]?.name ?? name;
  const plain = { group_by: '', summary: '', pivot: '', chart: '', sortby: '', offset: 0 };
  const sample = await tables.query(draft, { ...plain, cols: [settingName(first), name], limit: sampleRows });
  // A new type can also break the block's own filters, figures or chart.
  const whole = await tables.query(draft, { limit: 0 });
  const known = [...before.problems, ...(block ? await tables.brokenRules(block) : [])].map(({ detail }) => detail);
  const found = [...sample.problems, ...whole.problems, ...(await tables.brokenRules(draft))];
  return {
    edits,
    newBlockUrl: block ? undefined : itemUrl(draft),
    sample,
    warnings: [...new Set(found.map(({ detail }) => detail))].filter((it) => !known.includes(it)),
  };
}
