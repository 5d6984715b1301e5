import type { Data, DataInput } from '../../formats/core/data.js';
import type { Range } from '../../formats/core/splice.js';
import type { Item, Wiki } from '../../items/index.js';
import type { Fragment, Html, html } from './html.js';

/** What every processor and macro is given. */
export interface Call {
  readonly wiki: Wiki;
  /** A processor's block, or the item whose text holds a macro. */
  readonly item: Item;
  /** The escaping template, so that a plugin needs no import. */
  readonly html: typeof html;
  /**
   * Another item as HTML. A resource string may be relative to this page. Cycles and runaway growth
   * throw.
   */
  include(item: Item | string): Promise<Html>;
  /** @internal A stretch of another item. `rangeOf` is called once the item has passed the limits. */
  includeRange(item: Item, rangeOf: () => Range): Promise<Html>;
  /** One line of wiki markup as HTML: emphasis, code and links. Macros in it stay text. */
  inline(text: string): Html;
}

export interface ProcessorCall extends Call {
  /**
   * The block's body as data: its JSON or YAML if it is that, and otherwise its `name=value`
   * settings.
   */
  readonly config: Data;
}

export interface MacroCall extends Call {
  /** The text between the parentheses; empty if there are none. */
  readonly args: string;
}

/**
 * Runs `{{{#!Name` blocks. What it throws is shown in its place, and the rest of the page renders.
 */
export interface Processor<Result = Data> {
  /** A plain string is shown as text. */
  render(call: ProcessorCall): Fragment | Promise<Fragment>;
  /** The answer to `view=evaluated`. Without this method, that is the HTML as a string. */
  evaluate?(call: ProcessorCall): Result | Promise<Result>;
}

/** Runs `{{Name(args)}}`, on the same terms as a processor. */
export interface Macro {
  render(call: MacroCall): Fragment | Promise<Fragment>;
}

/**
 * Processors and macros by name.
 * @typeParam Result what the processors evaluate to, which must be made of what JSON can hold
 */
export interface Plugin<Result = Data> {
  readonly processors?: Readonly<Record<string, Processor<Result>>>;
  readonly macros?: Readonly<Record<string, Macro>>;
}

/** The processors and macros of one wiki. */
export class PluginRegistry {
  readonly processors = new Map<string, Processor>();
  readonly macros = new Map<string, Macro>();

  constructor(...plugins: readonly Plugin[]) {
    for (const plugin of plugins) this.add(plugin);
  }

  /** A later plugin wins a name that is already taken, so a plugin can replace a built-in. */
  add({ processors = {}, macros = {} }: Plugin<DataInput>): void {
    for (const [name, processor] of Object.entries(processors)) this.processors.set(name, processor as Processor);
    for (const [name, macro] of Object.entries(macros)) this.macros.set(name, macro);
  }
}
