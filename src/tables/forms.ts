import type { Wiki } from '../items/index.js';
import type { Table } from './open-table.js';
import { ListSource } from './sources/list/list-source.js';
import { PagesSource } from './sources/pages/pages-source.js';

/** The table's own form, as written: the setting, or else a page such as `PeopleAddForm`. */
export async function formOf(wiki: Wiki, table: Table, kind: 'add' | 'edit'): Promise<string | undefined> {
  const setting = table.config.settings[`${kind}_form`];
  if (setting?.value) return setting.value;
  for (const name of formPagesOf(table, kind)) {
    const page = await wiki.page(name);
    if (page) return page.getContent();
  }
  return undefined;
}

/** The names that the page with a table's form may have, the preferred one first. */
export const formPagesOf = (table: Table, kind: 'add' | 'edit'): string[] =>
  [...namesOf(table)].map((name) => `${name}${kind === 'add' ? 'AddForm' : 'EditForm'}`);

/** A table goes by the name of its block, of its source (`Issue` for `Issue_.*`), and of its page. */
function namesOf({ item, source }: Table): Set<string> {
  const list = source instanceof ListSource ? source.list : undefined;
  const prefix = source instanceof PagesSource ? source.pattern.prefix : undefined;
  const names = [item?.name, list?.name, prefix, prefix?.replace(/[_/-]$/, ''), item?.pageName, list?.pageName];
  return new Set(names.filter((name): name is string => name !== undefined && name !== '' && !name.startsWith('__')));
}
