import { type Fill, fillTemplates } from '../../processors/table-template.js';
import { type TableReply, textOf } from '../../tables/index.js';

export interface TemplateFlags {
  showHeader?: string;
  showRecord?: string;
  showFooter?: string;
}

/** A table's rows through the templates of the command line, each on a line of its own, as HTML. */
export async function filledTemplates(reply: TableReply, flags: TemplateFlags): Promise<string> {
  const { columns, rows, summary = {}, total } = reply;
  const tableSlots = new Map([
    ...columns.map(({ name, label }) => [name, label] as const),
    ...Object.entries(summary).map(([key, value]) => [key, textOf(value)] as const),
    ['total', String(total)],
  ]);
  const parts: [string, Fill][] = [];
  const addLine = (template: string | undefined, slots: ReadonlyMap<string, string>): void => {
    if (template !== undefined) parts.push([`${template}\n`, (name) => slots.get(name)]);
  };
  addLine(flags.showHeader, tableSlots);
  for (const { id, data } of rows) {
    const cells = columns.map(({ name }) => [name, Object.hasOwn(data, name) ? textOf(data[name]) : ''] as const);
    addLine(flags.showRecord, new Map([['id', id], ...cells]));
  }
  addLine(flags.showFooter, tableSlots);
  return String(await fillTemplates(parts));
}
