import type { Data } from '../formats/core/data.js';
import type { Item } from './item.js';

/** How items reach rendering and processors, which stand above them. */
export interface Presenter {
  toHtml(item: Item): Promise<string>;
  dataToHtml(item: Item): string;
  evaluate(item: Item): Promise<Data>;
}
