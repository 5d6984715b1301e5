import type { Minimatch } from 'minimatch';

/** One entry of `ignore`. */
export interface IgnoreRule {
  readonly glob: Minimatch;
  /** Set for an entry that starts with `!`. */
  readonly takesBack: boolean;
}

/*
 * What is ignored by default. Each pattern is tested on a path, which for a folder ends in a slash. They are no globs,
 * so that a wiki without settings need not load minimatch.
 */
const packageFolder = /(?:^|\/)node_modules\//;
const sideFile = /(?:~|\.(?:bak|orig|rej|swp))$/i;
/** As Dropbox and Nextcloud, Syncthing, and ownCloud name them. */
const conflictedCopy = /conflicted copy[^/)]*\)|\.sync-conflict-\d{8}-\d{6}|_conflict-\d{8}-\d{6}/i;

const isIgnoredByDefault = (path: string): boolean =>
  packageFolder.test(path) || sideFile.test(path) || conflictedCopy.test(path);

/** A glob that starts with `**` names no folder, so it takes nothing back from inside an ignored one. */
const reachesIntoFolders = ({ glob }: IgnoreRule): boolean => !glob.pattern.startsWith('**');

/** Stands for the defaults where a rule's position is asked for. They come before all rules. */
const byDefault = -1;

/** Which pages are left out of listings. */
export interface Ignored {
  /** The same for equal rules. */
  readonly key: string;
  hasPage(page: string): boolean;
  /** Whether every page that a folder could hold is ignored, so that nobody need look into it. */
  hasFolder(folder: string): boolean;
}

export const nothingIgnored: Ignored = { key: '', hasPage: () => false, hasFolder: () => false };

/** The defaults, and the setting `ignore`. A rule for a folder covers all that is in it, and a later rule wins. */
export class IgnoreRules implements Ignored {
  static readonly defaults = new IgnoreRules([]);

  readonly key: string;

  /** @param neverIgnored a page that no rule covers */
  constructor(
    private readonly rules: readonly IgnoreRule[],
    private readonly neverIgnored?: string,
  ) {
    this.key = JSON.stringify(rules.map(({ glob, takesBack }) => [glob.pattern, takesBack]));
  }

  hasPage(page: string): boolean {
    if (this.rules.length === 0) return isIgnoredByDefault(page);
    return page !== this.neverIgnored && this.#ignoringRule(page) !== undefined;
  }

  hasFolder(folder: string): boolean {
    const position = folder === '' ? undefined : this.#ignoringRule(`${folder}/`);
    if (position === undefined) return false;
    const mayTakeBack = (rule: IgnoreRule): boolean =>
      rule.takesBack && reachesIntoFolders(rule) && rule.glob.match(folder, true);
    return !this.rules.slice(position + 1).some(mayTakeBack);
  }

  /** The position of the last rule that ignores a path or a folder above it, unless a later one takes that back. */
  #ignoringRule(path: string): number | undefined {
    let ignoring: number | undefined;
    for (let start = 0, end = 0; end < path.length; start = end) {
      end = path.indexOf('/', start) + 1 || path.length;
      const step = path.slice(0, end);
      const isInIgnoredFolder = ignoring !== undefined;
      if (isIgnoredByDefault(path.slice(start, end))) ignoring ??= byDefault;
      for (const [position, rule] of this.rules.entries()) {
        if (position <= (ignoring ?? byDefault)) continue;
        if (rule.takesBack && (ignoring === undefined || (isInIgnoredFolder && !reachesIntoFolders(rule)))) continue;
        if (rule.glob.match(step)) ignoring = rule.takesBack ? undefined : position;
      }
    }
    return ignoring;
  }
}
