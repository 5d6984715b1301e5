import { isRecord } from '../../../../formats/core/data.js';
import type { Item } from '../../../../items/index.js';
import { tableCall } from '../../../../processors/table-call.js';
import type { Fragment, Html } from '../../../../render/core/html.js';
import { anchorOf } from '../../../../render/core/item-urls.js';
import { PluginRegistry } from '../../../../render/core/plugin-registry.js';
import { rendererOf } from '../../../../render/renderers.js';
import { longestList } from '../../item-controls.js';
import type { Visit } from '../../visit.js';
import type { TableAddress } from '../table-address.js';
import { TableState } from './table-state.js';
import { tableView } from './table-view.js';

/** The controls of a table weigh more than a small table does, so lists after this many get none. */
const mostLists = 200;

/** Draws the tables of one screen with their controls, and gives each a key of its own in the URL. */
export class PageTables {
  readonly #counts = new Map<string, number>();
  #lists = 0;

  constructor(
    private readonly visit: Visit,
    private readonly exists: (page: string) => boolean,
  ) {}

  /** Copies a registry, with the `Table` processor and macro replaced by ones that draw controls. */
  over({ processors, macros }: PluginRegistry): PluginRegistry {
    return new PluginRegistry(
      { processors: Object.fromEntries(processors), macros: Object.fromEntries(macros) },
      {
        processors: { Table: { render: ({ item }) => this.draw(item) } },
        macros: {
          Table: {
            render: ({ item, args }) => {
              const { resource = item.page.resource, query } = tableCall(args, item.pageName);
              return this.#draw('Table', { resource, query }, undefined);
            },
          },
        },
      },
    );
  }

  /** A table whose layout matters stays as it was written, unless it is too long to show without paging. */
  forList(list: Item): (() => Promise<Fragment>) | undefined {
    const { childCount } = list;
    this.#lists += 1;
    if (this.#lists > mostLists) return undefined;
    const fits = list.columns
      ? childCount > longestList || !rendererOf(list).hasLayout?.(list)
      : childCount > 0 && isFlatRecord(list.child(0)) && isFlatRecord(list.child(childCount - 1));
    return fits ? () => this.draw(list) : undefined;
  }

  draw(item: Item): Promise<Html> {
    return this.#draw(anchorOf(item) ?? 'Table', { resource: item.resource, query: {} }, item);
  }

  #draw(name: string, address: TableAddress, item: Item | undefined): Promise<Html> {
    const count = (this.#counts.get(name) ?? 0) + 1;
    this.#counts.set(name, count);
    const state = new TableState(this.visit.url, count === 1 ? name : `${name}~${count}`);
    return tableView(this.visit, { address, state, item, exists: this.exists });
  }
}

function isFlatRecord(element: Item | undefined): boolean {
  const data = element?.body.data();
  return isRecord(data) && !Object.values(data).some((value) => Array.isArray(value) && value.some(isRecord));
}
