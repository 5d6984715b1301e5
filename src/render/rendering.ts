import { WikiError } from '../errors.js';
import type { Steps } from '../formats/core/chunks/steps.js';
import type { Data } from '../formats/core/data.js';
import type { Range } from '../formats/core/splice.js';
import { defaultFormats, definitionOf } from '../formats/registry.js';
import type { Item, Wiki } from '../items/index.js';
import { readInSlices } from '../memory/heap-guard.js';
import { isQuoted, preformatted, processorOf } from './core/blocks.js';
import { CallStack, tooManyCalls } from './core/call-stack.js';
import { type Fragment, type Html, html, inlineError } from './core/html.js';
import { HtmlBuilder } from './core/html-builder.js';
import { idAttribute } from './core/item-urls.js';
import type { Call, PluginRegistry, ProcessorCall } from './core/plugin-registry.js';
import type { Decor, RenderContext } from './core/render-context.js';
import { displayOf, macroOn, quotedHtml, rendererOf } from './renderers.js';
import { inlineHtml, inlineScopeOf } from './wiki/inline.js';

/**
 * Renders or evaluates one item. It chooses the renderer for the item and for each block in it,
 * and runs their processors and macros.
 */
export class Rendering implements RenderContext {
  readonly out = new HtmlBuilder();
  shownRange: Range | undefined;

  constructor(
    private readonly wiki: Wiki,
    private readonly registry: PluginRegistry,
    readonly decor: Decor = {},
    private readonly stack = CallStack.current(wiki.limits),
    private readonly listedPages?: readonly string[],
  ) {}

  get pages(): readonly string[] {
    return this.listedPages ?? [];
  }

  get isIncluded(): boolean {
    return this.stack.isNested;
  }

  /** Call this once. A hidden block is hidden on its page, but shows when it is asked for here. */
  async html(item: Item): Promise<Html> {
    this.stack.enter(item);
    await readInSlices(item.kind === 'block' ? this.writeBlock(item) : this.#writeContent(item));
    return this.out.finish();
  }

  /** Like `html`, for a stretch of an item. Only wiki markup can be shown from any offset on. */
  async #rangeHtml(item: Item, rangeOf: () => Range): Promise<Html> {
    this.stack.enter(item);
    const range = rangeOf();
    if (range.start === range.end) return html``;
    if (item.definition.prose !== 'wiki' || item.kind === 'block') return preformatted(item.source.slice(range));
    this.shownRange = range;
    await readInSlices(this.#writeContent(item));
    return this.out.finish();
  }

  /** The result of a block's processor. Any other item gives its data, or else its content. */
  async evaluate(item: Item): Promise<Data> {
    const name = processorOf(item);
    if (name === undefined || displayOf(item, this.registry)) {
      if (item.body.shape === 'text') return item.getContent();
      item.requireData();
      return readInSlices(item.readData());
    }
    this.stack.enter(item);
    try {
      const processor = requireRegistered('processor', name, this.registry.processors);
      return await this.stack.run(item, async (inner) => {
        const call = this.#processorCall(item, inner);
        if (processor.evaluate) return processor.evaluate(call);
        return String(html`${await processor.render(call)}`);
      });
    } catch (error) {
      throw toWikiError(name, error).withFacts({ resource: item.resource });
    }
  }

  *writeBlock(block: Item): Steps {
    const processor = processorOf(block);
    const display = displayOf(block, this.registry);
    this.out.add(html`<div class="block"${idAttribute(this, block)}>${this.decor.tools?.(block)}`);
    if (display === 'code') this.out.add(quotedHtml(block));
    else if (display) yield* rendererOf(block).write(this, block);
    else if (processor !== undefined) this.#writeProcessor(processor, block);
    else if (isQuoted(block)) this.out.add(quotedHtml(block));
    else yield* this.#writeContent(block);
    this.out.add(html`</div>\n`);
  }

  isMacro(name: string): boolean {
    return this.registry.macros.has(name);
  }

  writeMacro(name: string, args: string, host: Item): void {
    this.#writeCall(name, host, (inner) => {
      const macro = macroOn(host.page, name, this.registry) ?? requireRegistered('macro', name, this.registry.macros);
      return macro.render({ ...this.#call(host, inner), args });
    });
  }

  *#writeContent(item: Item): Steps {
    const { body } = item;
    const drawList = body.shape === 'list' ? this.decor.list?.(item) : undefined;
    if (drawList) {
      this.out.addGap(drawList);
    } else if (body.broken) {
      const faults = item.problems.map(({ line, detail }) => inlineError(`Line ${line}: ${detail}`));
      this.out.add(html`${faults}<pre>\n${item.getContent()}</pre>\n`);
    } else if (rendererOf(item).needsPageNames && !this.listedPages) {
      this.out.addGap(() => this.#htmlWithPageNames(item));
    } else {
      yield* rendererOf(item).write(this, item);
    }
  }

  async #htmlWithPageNames(item: Item): Promise<Html> {
    const { wiki, registry, decor, stack } = this;
    const inner = new Rendering(wiki, registry, decor, stack, await wiki.pages());
    await readInSlices(rendererOf(item).write(inner, item));
    return inner.out.finish();
  }

  #writeProcessor(name: string, block: Item): void {
    const { processors } = this.registry;
    this.#writeCall(name, block, (inner) => {
      const processor = requireRegistered('processor', name, processors);
      return processor.render(this.#processorCall(block, inner));
    });
    // An unknown name is most likely that of a programming language, and the code is worth reading.
    if (!processors.has(name)) this.out.add(quotedHtml(block));
  }

  /**
   * Leaves a gap for the result of a processor or a macro. If it fails, its error fills the gap.
   */
  #writeCall(name: string, host: Item, render: (inner: CallStack) => Fragment | Promise<Fragment>): void {
    const admission = this.stack.admit();
    if (admission === 'first refused') this.out.add(inlineError(tooManyCalls));
    if (admission !== 'admitted') return;
    this.out.addGap(async () => {
      try {
        const result = html`${await this.stack.run(host, async (inner) => render(inner))}`;
        this.stack.spend(result.toString().length);
        return result;
      } catch (error) {
        return inlineError(toWikiError(name, error).message);
      }
    });
  }

  #call(item: Item, inner: CallStack): Call {
    const { wiki, registry } = this;
    const { exists, limit } = this.decor;
    return {
      wiki,
      item,
      html,
      // Plugins write wiki markup, whatever kind of page they run on.
      inline: (text) => inlineHtml(text, inlineScopeOf(this, item)),
      async include(target) {
        const from = item.pageName;
        const included = typeof target === 'string' ? await wiki.item(target, { from }) : target;
        return new Rendering(wiki, registry, { exists, limit }, inner).html(included);
      },
      includeRange: (included, rangeOf) =>
        new Rendering(wiki, registry, { exists, limit }, inner).#rangeHtml(included, rangeOf),
    };
  }

  #processorCall(block: Item, inner: CallStack): ProcessorCall {
    let config: Data | undefined;
    return {
      ...this.#call(block, inner),
      // The block may be a table of any size, so it is read only if the processor asks.
      get config() {
        config ??= settingsOf(block);
        return config;
      },
    };
  }
}

/** A block's data if its format has typed values, and otherwise its `name=value` settings. */
function settingsOf(block: Item): Data {
  if (definitionOf(block.format).hasTypedValues) return block.contentToData();
  return block.readAs(defaultFormats.settings).contentToData();
}

function requireRegistered<T>(what: string, name: string, registered: ReadonlyMap<string, T>): T {
  const entry = registered.get(name);
  if (entry) return entry;
  const names = [...registered.keys()].sort().join(', ');
  throw new WikiError('invalid', `Unknown ${what} ${name}. The ${what}s are: ${names}.`);
}

/** What the processor or macro of this name has thrown, as an error that can be shown. */
function toWikiError(name: string, error: unknown): WikiError {
  if (error instanceof WikiError) return error;
  const reason = error instanceof Error ? error.message : String(error);
  return new WikiError('invalid', `${name} failed: ${reason}`, {}, { cause: error });
}
