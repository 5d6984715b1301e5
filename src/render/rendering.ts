import { WikiError } from '../errors.js';
import type { Data } from '../formats/core/data.js';
import { isTyped } from '../formats/core/node.js';
import type { Item, Wiki } from '../items/index.js';
import { preformatted, processorOf } from './core/blocks.js';
import { Calls } from './core/call-stack.js';
import { type Fragment, type Html, html, inlineError } from './core/html.js';
import { Draft } from './core/html-builder.js';
import type { Call, Processor, ProcessorCall, Registry } from './core/plugin-registry.js';
import type { Context, Decor } from './core/render-context.js';
import { dialectOf } from './wiki/dialect.js';
import { type InlineScope, inlineHtml } from './wiki/inline.js';
import { writeItem } from './wiki/wiki-html.js';

/** Renders and evaluates items for one request, running their processors and macros. */
export class Rendering implements Context {
  readonly draft = new Draft();

  constructor(
    private readonly wiki: Wiki,
    private readonly registry: Registry,
    readonly decor: Decor = {},
    private readonly calls = Calls.current(wiki.limits),
  ) {}

  get isIncluded(): boolean {
    return this.calls.isNested;
  }

  /** Can be called once. */
  async html(item: Item): Promise<Html> {
    this.calls.enter(item);
    writeItem(this, item);
    return this.draft.finish();
  }

  async evaluate(item: Item): Promise<Data> {
    const name = processorOf(item);
    if (name === undefined) return item.body.shape === 'text' ? item.getContent() : item.contentToData();
    this.calls.enter(item);
    try {
      const processor = known('processor', name, this.registry.processors);
      return await this.calls.run(item, async (inner) => {
        const call = this.#processorCall(item, inner);
        return processor.evaluate ? processor.evaluate(call) : html`${await processor.render(call)}`.toString();
      });
    } catch (error) {
      const failure =
        error instanceof WikiError ? error : new WikiError('invalid', describe(name, error), {}, { cause: error });
      throw failure.withFacts({ resource: item.resource });
    }
  }

  scopeOf(item: Item): InlineScope {
    const { macros } = this.registry;
    return {
      page: item.pageName,
      moin: dialectOf(item.source).moin,
      exists: this.decor.exists,
      macros: {
        has: (name) => macros.has(name),
        write: (name, args) =>
          this.#later(name, item, (inner) => known('macro', name, macros).render({ ...this.#call(item, inner), args })),
      },
    };
  }

  writeProcessor(name: string, block: Item): void {
    const processor = (): Processor => known('processor', name, this.registry.processors);
    this.#later(name, block, (inner) => processor().render(this.#processorCall(block, inner)));
    // Most likely it is code in the language of that name, which is still worth reading.
    if (!this.registry.processors.has(name)) this.draft.add(preformatted(block));
  }

  #later(name: string, host: Item, render: (inner: Calls) => Fragment | Promise<Fragment>): void {
    const admitted = this.calls.admit();
    if (admitted === 'last') this.draft.add(inlineError(Calls.refusal));
    if (admitted !== 'yes') return;
    this.draft.later(async () => {
      try {
        const result = html`${await this.calls.run(host, async (inner) => render(inner))}`;
        this.calls.spend(result.toString().length);
        return result;
      } catch (error) {
        return inlineError(describe(name, error));
      }
    });
  }

  #call(item: Item, inner: Calls): Call {
    const { wiki, registry } = this;
    const { exists, limit } = this.decor;
    const scope = this.scopeOf(item);
    return {
      wiki,
      item,
      html,
      inline: (text) => inlineHtml(text, scope),
      include: async (target) => {
        const included = typeof target === 'string' ? await wiki.item(target, { from: item.pageName }) : target;
        return new Rendering(wiki, registry, { exists, limit }, inner).html(included);
      },
    };
  }

  #processorCall(block: Item, inner: Calls): ProcessorCall {
    let config: Data | undefined;
    return {
      ...this.#call(block, inner),
      // On demand, since a block may be a table of any size whose processor never asks.
      get config() {
        config ??= (isTyped(block.format) ? block : block.readAs('tbattr')).contentToData();
        return config;
      },
    };
  }
}

function known<T>(what: string, name: string, all: ReadonlyMap<string, T>): T {
  const found = all.get(name);
  if (found) return found;
  throw new WikiError('invalid', `Unknown ${what} ${name}. The ${what}s are: ${[...all.keys()].sort().join(', ')}.`);
}

function describe(name: string, error: unknown): string {
  if (error instanceof WikiError) return error.message;
  return `${name} failed: ${error instanceof Error ? error.message : String(error)}`;
}
