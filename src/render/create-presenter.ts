import type { Presenter, Wiki } from '../items/index.js';
import { html } from './core/html.js';
import type { Registry } from './core/plugin-registry.js';
import { dataHtml } from './data/data-html.js';
import type { Rendering } from './rendering.js';

export function createPresenter(wiki: Wiki, registry: Registry): Presenter {
  // Loaded on first use, so that reading an item's content or data does not pay for it.
  const start = async (): Promise<Rendering> => new (await import('./rendering.js')).Rendering(wiki, registry);
  return {
    toHtml: async (item) => (await (await start()).html(item)).toString(),
    dataToHtml: (item) => (item.body.shape === 'text' ? '' : html`${dataHtml(item.contentToData())}`.toString()),
    evaluate: async (item) => (await start()).evaluate(item),
  };
}
