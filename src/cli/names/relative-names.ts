import path from 'node:path';
import { quote, WikiError } from '../../errors.js';
import { markDotFiles, unmarkDotFiles } from '../../formats/core/dot-files.js';
import type { Difference } from '../../items/index.js';
import { resourceOfPage } from '../../resource/resource.js';
import { unescapeText } from '../../resource/segment.js';
import { isPageName } from '../../store/page-name.js';
import { isNamePattern, isRegularExpression, splitAtColons } from '../../tables/index.js';
import { isPath } from './is-path.js';
import { type ParsedPath, parsePathName } from './parse-path.js';
import type { Place } from './place.js';

const withSlashes = (file: string): string => file.replaceAll(path.sep, '/');
const leadsUp = (relative: string): boolean => /^\.\.(?:\/|$)/.test(relative) || path.isAbsolute(relative);

const pageOfResource = (resource: string): string => unescapeText(resource.split('#', 1)[0] ?? '');

/** A backslash would make a table take the glob for a regular expression, so brackets do the escaping. */
const escapeGlob = (text: string): string => text.replace(/[*?[{}:]/g, '[$&]');
const escapeRegExp = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');

/** Translates between the names of a command line, which start from the current folder, and those of the wiki. */
export class RelativeNames {
  readonly #place: Place;

  constructor(place: Place) {
    this.#place = place;
  }

  get isInWiki(): boolean {
    return this.#place.isWiki;
  }

  /** Whether the command reached its file by a symbolic link that is itself no page. */
  get isThroughLink(): boolean {
    return this.#place.linkTarget !== undefined;
  }

  toResource(name: string): string {
    // `#Lab:Data` is TBWiki's spelling of `Lab:Data`, and `#Data` names no page.
    if (name.startsWith('#')) return name.includes(':') ? `#${this.toResource(name.slice(1))}` : name;
    const { prefix, file, rest } = this.#split(name);
    if (file !== undefined) return resourceOfPage(prefix + file) + rest;
    if (rest === '' && name !== '') {
      throw new WikiError('bad_request', `${quote(name)} is a folder. Name a file in it.`);
    }
    const inFolder = this.#place.isWiki ? rest : rest.replace(/^[^:#]*/, markDotFiles);
    return resourceOfPage(prefix).replaceAll(':', '~3A') + inFolder;
  }

  /** The same for the exact name of a page, which has no escapes and no item's path. */
  toPage(name: string): string {
    const { prefix, file, rest } = this.#split(name);
    return prefix + (file ?? '') + rest;
  }

  /** Without a glob, a command is about the current folder. */
  toGlob(glob: string | undefined): string | undefined {
    const { prefix, file, rest } = this.#split(glob ?? '');
    if (file !== undefined) return escapeGlob(prefix + file) + rest;
    if (rest === '') return prefix === '' ? undefined : `${escapeGlob(prefix)}**`;
    return escapeGlob(prefix) + rest;
  }

  /** @param isList whether colons part several sources, as they do beside a `match_spec` with patterns */
  toSourceSpec(spec: string, isList: boolean): string {
    if (spec === 'test_data') return spec;
    if (isList && parsePathName(spec).file === undefined) {
      return splitAtColons(spec)
        .map((entry) => this.toSourceSpec(entry, false))
        .join('\n');
    }
    const { prefix, file, rest } = this.#split(spec);
    const [pages = ''] = rest.split('#');
    if (file !== undefined || !isNamePattern(pages)) return this.toResource(spec);
    if (prefix === '') return rest;
    const isRegular = isRegularExpression(pages);
    const unanchored = pages.replace(/^\^/, '');
    const pattern = isRegular
      ? escapeRegExp(prefix) + (pages.includes('|') ? `(?:${unanchored})` : unanchored)
      : escapeGlob(prefix) + pages;
    if (prefix.includes('#') || isRegularExpression(pattern) !== isRegular) {
      const mend = "Give the pattern from the wiki's top folder, with a wildcard for that character.";
      throw new WikiError(
        'bad_request',
        `The folder ${quote(prefix)} has a character that a pattern cannot hold. ${mend}`,
      );
    }
    return pattern + rest.slice(pages.length);
  }

  /** A page's name as the command prints it. Given to the command again, it means the same file. */
  showPage(page: string): string {
    const { root, base, given } = this.#place;
    const file = path.join(root, unmarkDotFiles(page));
    const fromGiven = given && withSlashes(path.relative(given.folder, file));
    if (fromGiven !== undefined && !leadsUp(fromGiven)) {
      const name = given?.typedFolder + fromGiven;
      return isPath(name) ? name : `./${name}`;
    }
    const relative = withSlashes(path.relative(given ? process.cwd() : base, file));
    return given && !isPath(relative) ? `./${relative}` : relative;
  }

  showResource(resource: string): string {
    const hash = resource.indexOf('#');
    const folderSlash = hash < 0 && resource.endsWith('/') ? '/' : '';
    return resourceOfPage(this.showPage(pageOfResource(resource))) + (hash < 0 ? folderSlash : resource.slice(hash));
  }

  /** Rewrites, in a sentence for people, the names of the pages that these resources are on. */
  showText(text: string, resources: readonly (string | undefined)[]): string {
    const shown = new Map<string, string>();
    for (const resource of resources) {
      const page = pageOfResource(resource ?? '');
      // A name that no page can have is refused as it was given.
      if (!isPageName(page)) continue;
      shown.set(resourceOfPage(page), resourceOfPage(this.showPage(page))).set(page, this.showPage(page));
    }
    if (shown.size === 0) return unmarkDotFiles(text);
    const names = [...shown.keys()].sort((a, b) => b.length - a.length).map(escapeRegExp);
    const mentions = new RegExp(`(?<=^|[\\s"(])(?:${names.join('|')})(?=$|[\\s"#,)]|[.:?](?:\\s|$))`, 'g');
    const rewritten = text.replace(mentions, (name: string, offset: number) => {
      // A page's name may be an ordinary word, such as "item", or the name of an item too. Such a word is rewritten
      // only where a message puts a page's name.
      const isPlainWord = /^[a-z]+$/.test(name) || (text[offset - 1] === '"' && /^\w+$/.test(name));
      const standsAsPage = /(?:^"?|page "?|mean )$/.test(text.slice(0, offset)) || text[offset + name.length] === '#';
      return isPlainWord && !standsAsPage ? name : (shown.get(name) ?? name);
    });
    return unmarkDotFiles(rewritten);
  }

  showDifference(difference: Difference): Difference {
    const { resource, column, renamedFrom } = difference;
    // For a column, `renamedFrom` is a column's name and no resource string.
    const oldResource = column === undefined && renamedFrom;
    return {
      ...difference,
      resource: this.showResource(resource),
      ...(oldResource && { renamedFrom: this.showResource(oldResource) }),
    };
  }

  /** Rewrites the file names in a unified diff, so that `patch -p1` applies it in the current folder. */
  showDiff(diff: string): string {
    const header =
      /^(?:--- (a\/.*|\/dev\/null)\n\+\+\+ (b\/.*|\/dev\/null)(?=\n(?:@@|--- |$))|Binary files (a\/.*|\/dev\/null) and (b\/.*|\/dev\/null) differ$)/gm;
    const side = (name: string): string =>
      name === '/dev/null' ? name : name.slice(0, 2) + this.showPage(name.slice(2)).replace(/^\.?\//, '');
    return diff.replace(header, (_, from?: string, to = '', binaryFrom = '', binaryTo = '') =>
      from ? `--- ${side(from)}\n+++ ${side(to)}` : `Binary files ${side(binaryFrom)} and ${side(binaryTo)} differ`,
    );
  }

  /** Splits a name into the wiki's name for its folder, with a slash unless it is the root, and what follows. */
  #split(name: string): Pick<ParsedPath, 'file' | 'rest'> & { prefix: string } {
    const { root, base, given, linkTarget, isWiki } = this.#place;
    const isFromOutside = leadsUp(withSlashes(path.relative(root, base)));
    let parsed: Omit<ParsedPath, 'typedFolder'> =
      isPath(name) || isFromOutside ? parsePathName(name) : { folder: base, rest: name };
    if (linkTarget !== undefined && parsed.folder === given?.folder && parsed.file === given.file) {
      parsed = { folder: path.dirname(linkTarget), file: path.basename(linkTarget), rest: parsed.rest };
    }
    const folder = withSlashes(path.relative(root, parsed.folder));
    if (leadsUp(folder)) {
      throw new WikiError('bad_request', `${quote(name)} lies outside ${root}, where this command works.`);
    }
    const mark = (part: string): string => (isWiki ? part : markDotFiles(part));
    return {
      prefix: folder === '' ? '' : `${mark(folder)}/`,
      file: parsed.file && mark(parsed.file),
      rest: parsed.rest,
    };
  }
}
