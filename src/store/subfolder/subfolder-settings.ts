import { CurrentSettings } from '../../settings/current-settings.js';
import { IgnoreRules } from '../../settings/ignore-rules.js';
import { type PageRules, WikiSettings } from '../../settings/wiki-settings.js';

/** A wiki's settings, for pages that are named from one of its folders. */
export class SubfolderSettings extends CurrentSettings {
  /** Callers tell by identity that settings are unchanged, so each is translated only once. */
  readonly #translated = new WeakMap<WikiSettings, WikiSettings>();

  constructor(
    private readonly whole: CurrentSettings,
    private readonly prefix: string,
  ) {
    super(async () => undefined);
  }

  override get latest(): WikiSettings {
    return this.#translate(this.whole.latest);
  }

  override get recent(): WikiSettings | undefined {
    const { recent } = this.whole;
    return recent && this.#translate(recent);
  }

  override async get(): Promise<WikiSettings> {
    return this.#translate(await this.whole.get());
  }

  override async refresh(): Promise<WikiSettings> {
    return this.#translate(await this.whole.refresh());
  }

  #translate(settings: WikiSettings): WikiSettings {
    const translated = this.#translated.get(settings) ?? new PrefixedSettings(settings, this.prefix);
    this.#translated.set(settings, translated);
    return translated;
  }
}

class PrefixedSettings extends WikiSettings {
  constructor(
    private readonly whole: WikiSettings,
    private readonly prefix: string,
  ) {
    super([], new PrefixedIgnoreRules(whole.ignored, prefix), whole.faults);
  }

  override rulesFor(page: string): PageRules {
    return this.whole.rulesFor(this.prefix + page);
  }

  override rulesForFile(path: string): PageRules {
    return this.whole.rulesForFile(path);
  }
}

class PrefixedIgnoreRules extends IgnoreRules {
  override readonly key: string;

  constructor(
    private readonly whole: IgnoreRules,
    private readonly prefix: string,
  ) {
    super([]);
    this.key = whole.key;
  }

  override hasPage(page: string): boolean {
    return this.whole.hasPage(this.prefix + page);
  }

  override hasFolder(folder: string): boolean {
    return folder !== '' && this.whole.hasFolder(this.prefix + folder);
  }
}
