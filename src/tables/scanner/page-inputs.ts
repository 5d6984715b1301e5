import { quote, WikiError } from '../../errors.js';
import { type Item, readPageOnce, type Wiki } from '../../items/index.js';
import { parseResource, resourceOfPage } from '../../resource/resource.js';
import { referredItem } from '../config/reference.js';
import type { NamePattern } from '../pattern/name-pattern.js';
import type { InputText, ScanInput, ScannableText } from './scan-input.js';

/** One page, or an item in one. It is looked at on every read, so it needs no watcher. */
export class ItemInput implements ScanInput {
  #known: { state: string; texts: readonly InputText[] } | undefined;

  constructor(
    private readonly wiki: Wiki,
    private readonly resource: string,
    private readonly from: string | undefined,
  ) {}

  async texts(): Promise<readonly InputText[]> {
    const item = await referredItem(this.wiki, this.resource, this.from);
    // A conflict can come or go around an item whose own text stays the same.
    const state = [item.version, ...[...item.conflicts, ...item.readingProblems].map(({ detail }) => detail)].join();
    if (this.#known?.state !== state) this.#known = { state, texts: [textOfItem(item)] };
    return this.#known.texts;
  }

  dependsOn(page: string): boolean {
    return [...parseResource(this.resource, this.from)].some((reading) => reading.page === page);
  }
}

function textOfItem(item: Item): InputText {
  const { resource, pageName: name, conflicts, isBinary } = item;
  const content = scannable(item);
  const read = async (): Promise<ScannableText> => {
    if (isBinary) throw notText(name);
    return content;
  };
  return { resource, name, conflicts, read };
}

const scannable = (item: Item): ScannableText => ({
  text: item.source.slice(item.node.content),
  problems: item.readingProblems,
});

const notText = (page: string): WikiError =>
  new WikiError('invalid', `The page ${quote(page)} is binary, so it has no text to scan.`);

/** The pages whose names match. */
export class PagesInput implements ScanInput {
  readonly #byName = new Map<string, InputText>();
  #texts: Promise<readonly InputText[]> | undefined;

  constructor(
    private readonly wiki: Wiki,
    private readonly pattern: NamePattern,
  ) {}

  get pagePrefix(): string {
    return this.pattern.prefix;
  }

  texts(): Promise<readonly InputText[]> {
    this.#texts ??= this.#list().catch((error) => {
      this.#texts = undefined;
      throw error;
    });
    return this.#texts;
  }

  dependsOn(page: string): boolean {
    return page.startsWith(this.pattern.prefix);
  }

  notice(pages: readonly string[]): void {
    for (const page of pages) this.#byName.delete(page);
    if (pages.some((page) => this.dependsOn(page))) this.#texts = undefined;
  }

  async #list(): Promise<InputText[]> {
    const names = await this.pattern.matching(await this.wiki.pages());
    return names.map((name) => {
      const text = this.#byName.get(name) ?? this.#textOf(name);
      this.#byName.set(name, text);
      return text;
    });
  }

  #textOf(name: string): InputText {
    const resource = resourceOfPage(name);
    const read = async (): Promise<ScannableText> => {
      const page = await readPageOnce(this.wiki, name);
      if (!page) throw new WikiError('not_found', `The page ${quote(name)} has just been removed.`);
      if (page.isBinary) throw notText(name);
      return scannable(page);
    };
    return { resource, name, read };
  }
}
