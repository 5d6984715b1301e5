import type { Minimatch } from 'minimatch';
import type { Charset } from '../formats/core/charsets/charset.js';
import type { SourceProblem } from '../formats/core/node.js';
import { type Format, formatForPageName } from '../formats/registry.js';
import { IgnoreRules } from './ignore-rules.js';

/** The page that holds a wiki's settings. */
export const settingsPage = 'tbitems.yaml';

export const whereToNameEncoding = `Name the file's encoding under "encodings" in ${settingsPage}.`;

/** A mistake in the settings page. */
export interface SettingsFault extends SourceProblem {
  readonly line: number;
}

/** What the settings say about reading one page. */
export interface PageRules {
  readonly format?: Format;
  readonly charset?: Charset;
  /** The addresses of other wikis by their names, for links such as `WikiPedia:Fan`. */
  readonly interwiki?: ReadonlyMap<string, string>;
  /** A mistake that leaves it open how the page is meant to be read. */
  readonly fault?: SettingsFault;
}

export const noRules: PageRules = {};

/** The settings page is read in its own format whatever it says, so that it can always be mended. */
export const settingsPageRules: PageRules = { format: formatForPageName(settingsPage) };

export const areSameRules = (a: PageRules, b: PageRules): boolean =>
  a.format === b.format &&
  a.charset === b.charset &&
  a.interwiki === b.interwiki &&
  a.fault?.line === b.fault?.line &&
  a.fault?.detail === b.fault?.detail;

/** A setting for the pages that match a glob, or for all pages if it has none. */
export interface GlobRules extends PageRules {
  readonly glob?: Minimatch;
  /** Whether the glob was written with a slash first, so that it may mean files outside the wiki. */
  readonly isAbsolute?: boolean;
}

/** What a wiki's settings page says at one moment. */
export class WikiSettings {
  static readonly defaults = new WikiSettings([], IgnoreRules.defaults, []);

  constructor(
    private readonly globRules: readonly GlobRules[],
    readonly ignored: IgnoreRules,
    readonly faults: readonly SettingsFault[],
  ) {}

  rulesFor(page: string): PageRules {
    if (page === settingsPage) return settingsPageRules;
    return combined(this.globRules.filter(({ glob }) => glob?.match(page) ?? true));
  }

  /** The rules for a file outside the wiki, by its absolute path. */
  rulesForFile(path: string): PageRules {
    return combined(
      this.globRules.filter(({ glob, isAbsolute }) => !glob || (isAbsolute && glob.match(path.slice(1)))),
    );
  }
}

/** Of several formats or encodings, the last counts. */
function combined(matching: readonly PageRules[]): PageRules {
  if (matching.length === 0) return noRules;
  return {
    format: matching.findLast(({ format }) => format)?.format,
    charset: matching.findLast(({ charset }) => charset)?.charset,
    interwiki: matching.find(({ interwiki }) => interwiki)?.interwiki,
    fault: matching.find(({ fault }) => fault)?.fault,
  };
}
