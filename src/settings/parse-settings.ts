import { quote, WikiError } from '../errors.js';
import { charsetNamed } from '../formats/core/charsets/code-pages.js';
import { decode } from '../formats/core/charsets/encoding.js';
import { conflictProblem, conflictsIn } from '../formats/core/conflict-markers.js';
import { scalarText } from '../formats/core/data.js';
import { eachChild, type Node } from '../formats/core/node.js';
import { Source, withLfForCr } from '../formats/core/source.js';
import { readAs } from '../formats/read-content.js';
import { type Format, formats } from '../formats/registry.js';
import { compileGlob } from './compile-glob.js';
import { type IgnoreRule, IgnoreRules } from './ignore-rules.js';
import { type GlobRules, type SettingsFault, settingsPage, settingsPageRules, WikiSettings } from './wiki-settings.js';

/** Every page's name is tested against every glob. */
const mostGlobs = 1000;
/** Settings nest two levels. The rest is room for mistakes, which then get a more helpful message. */
const nesting = 16;

/** The host ends before the place of the page's name, so that no link can lead to another. */
const wikiAddress = /^https?:\/\/[^\s/\\?#$]+[/?]\S*$/i;

const examples = { formats: '"rigs/*": env', encodings: '"jp/**": shift_jis' };

/**
 * Reads the bytes of the settings page. It never throws: what is wrong goes into the `faults`.
 * @param earlier the settings until now, whose `ignore` stays in force while the page does not parse
 */
export function parseSettings(bytes: Buffer | undefined, earlier = WikiSettings.defaults): WikiSettings {
  // A new object tells those who compare settings that there were others in between.
  if (!bytes) return new WikiSettings([], IgnoreRules.defaults, []);
  return new SettingsParser(new Source(withLfForCr(decode(bytes).text), nesting)).parse(earlier);
}

/** Settings of which nothing can be known. Every page is then in doubt. */
export const unreadableSettings = (fault: SettingsFault, earlier: WikiSettings): WikiSettings =>
  new WikiSettings([{ fault }], earlier.ignored, [fault]);

class SettingsParser {
  readonly #globRules: GlobRules[] = [];
  readonly #ignoreRules: IgnoreRule[] = [];
  readonly #faults: SettingsFault[] = [];

  constructor(private readonly source: Source) {}

  parse(earlier: WikiSettings): WikiSettings {
    const { source } = this;
    const body = readAs(settingsPageRules.format as Format, source, source.whole, false);
    const [conflict] = conflictsIn(source);
    const problem = conflict ? conflictProblem(source, conflict) : body.problems[0];
    if (problem) return unreadableSettings(this.#fault(problem.offset, problem.detail), earlier);
    if (body.shape !== 'record' && body.data() !== null) {
      const detail = 'The settings are a mapping with the keys formats, encodings, ignore and interwiki.';
      return unreadableSettings(this.#fault(0, detail), earlier);
    }

    for (const setting of eachChild(body.children)) {
      const { name } = setting;
      if (setting.body.children.length > mostGlobs) {
        return unreadableSettings(this.#fault(setting.outer.start, `A setting may have ${mostGlobs} globs.`), earlier);
      }
      if (name === 'formats' || name === 'encodings') this.#readMapping(setting, name);
      else if (name === 'ignore') this.#readIgnore(setting);
      else if (name === 'interwiki') this.#readInterwiki(setting);
      else this.#readUnknown(setting);
    }
    return new WikiSettings(this.#globRules, new IgnoreRules(this.#ignoreRules, settingsPage), this.#faults);
  }

  #readMapping({ body, outer }: Node, name: keyof typeof examples): void {
    if (body.data() === null) return;
    if (body.shape !== 'record') {
      const detail = `The setting ${name} maps globs to names, on indented lines such as ${examples[name]}.`;
      this.#globRules.push({ fault: this.#fault(outer.start, detail) });
      return;
    }
    for (const entry of eachChild(body.children)) {
      const value = scalarText(entry.body.data()) ?? '';
      const offset = entry.outer.start;
      const rules = name === 'formats' ? this.#formatRules(value, offset) : this.#encodingRules(value, offset);
      this.#globRules.push({ ...this.#glob(entry.name, offset), ...rules });
    }
  }

  #formatRules(name: string, offset: number): GlobRules {
    const format = formats.find((known) => known === name);
    if (format) return { format };
    return { fault: this.#fault(offset, `There is no format ${quote(name)}. The formats are ${formats.join(', ')}.`) };
  }

  #encodingRules(name: string, offset: number): GlobRules {
    const charset = charsetNamed(name);
    if (charset) return { charset };
    const known = 'utf-8, utf-16le, windows-1251, koi8-r, cp866, shift_jis, euc-jp, gbk, big5 and euc-kr';
    return { fault: this.#fault(offset, `There is no encoding ${quote(name)}. Among the known ones are ${known}.`) };
  }

  #readIgnore({ body, outer }: Node): void {
    if (body.data() === null) return;
    if (body.shape !== 'list') {
      this.#fault(outer.start, 'The setting ignore is a list of globs, such as ["build/**", "**/*.tmp"].');
      return;
    }
    for (const entry of eachChild(body.children)) {
      const text = scalarText(entry.body.data() ?? '');
      if (!text) {
        this.#fault(entry.outer.start, 'An entry of ignore is a glob. Put it in quotes if it starts with ! or *.');
        continue;
      }
      const takesBack = text.startsWith('!');
      const { glob } = this.#glob(takesBack ? text.slice(1) : text, entry.outer.start);
      if (glob) this.#ignoreRules.push({ glob, takesBack });
    }
  }

  #readInterwiki({ body, outer }: Node): void {
    if (body.data() === null) return;
    const example = 'Bug: "https://bugs.example.org/show?id=$PAGE"';
    if (body.shape !== 'record') {
      this.#fault(outer.start, `The setting interwiki maps names to addresses, on indented lines such as ${example}.`);
      return;
    }
    const interwiki = new Map<string, string>();
    for (const entry of eachChild(body.children)) {
      const address = scalarText(entry.body.data()) ?? '';
      if (wikiAddress.test(address)) interwiki.set(entry.name, address);
      else
        this.#fault(
          entry.outer.start,
          `The address of a wiki has http or https, a host and a slash, as in ${example}.`,
        );
    }
    this.#globRules.push({ interwiki });
  }

  /**
   * The key may be a misspelt setting, or a glob that has lost its indentation. The pages that it names are in doubt.
   */
  #readUnknown({ name, body, outer }: Node): void {
    const detail = `There is no setting ${quote(name)}. The settings are formats, encodings, ignore and interwiki.`;
    const fault = this.#fault(outer.start, detail);
    const globs = body.shape === 'record' ? [...eachChild(body.children)].map((entry) => entry.name) : [name];
    for (const glob of globs) this.#globRules.push({ ...this.#glob(glob, outer.start), fault });
  }

  /** A glob counts from the top of the wiki, whether or not it starts with `/` or `./`. A folder's means all in it. */
  #glob(text: string, offset: number): GlobRules {
    try {
      const glob = compileGlob(text.replace(/^\.?\//, '').replace(/\/$/, '/**'));
      return { glob, isAbsolute: text.startsWith('/') };
    } catch (error) {
      if (!(error instanceof WikiError)) throw error;
      return { fault: this.#fault(offset, error.message) };
    }
  }

  #fault(offset: number, detail: string): SettingsFault {
    const fault = { code: 'invalid', detail, offset, line: this.source.position(offset).line } as const;
    this.#faults.push(fault);
    return fault;
  }
}
