import type { Presenter, Wiki } from '../items/index.js';
import { html } from './core/html.js';
import type { PluginRegistry } from './core/plugin-registry.js';
import { dataHtml } from './data/data-html.js';
import type { Rendering } from './rendering.js';

/** Gives the items of a wiki their `toHtml`, `dataToHtml` and `evaluateContent`. */
export function createPresenter(wiki: Wiki, registry: PluginRegistry): Presenter {
  // The renderers are loaded on first use, so that reading content or data does not pay for them.
  async function startRendering(): Promise<Rendering> {
    const { Rendering } = await import('./rendering.js');
    return new Rendering(wiki, registry);
  }

  return {
    async toHtml(item) {
      const rendering = await startRendering();
      return String(await rendering.html(item));
    },
    dataToHtml(item) {
      if (item.body.shape === 'text') return '';
      return String(html`${dataHtml(item.contentToData())}`);
    },
    async evaluate(item) {
      const rendering = await startRendering();
      return rendering.evaluate(item);
    },
  };
}
