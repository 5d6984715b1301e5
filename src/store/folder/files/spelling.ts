import fs from 'node:fs';
import path from 'node:path';
import { LRUCache } from 'lru-cache';
import { quote } from '../../../errors.js';

/** Two names with the same folding are one name to a disk that ignores case. */
export const foldCase = (name: string): string => name.normalize('NFC').toUpperCase().toLowerCase();

const swapCase = (name: string): string =>
  name.replace(/[a-z]/gi, (letter) => (letter < 'a' ? letter.toLowerCase() : letter.toUpperCase()));

/** How long a folder's listing is trusted. Only renaming a file to another case can make a listing wrong. */
const listingLastsMs = 500;
const mostNamesListed = 1_000_000;

/** Finds how a disk that ignores case, as is usual on macOS and Windows, spells the name of a page. */
export class Spelling {
  readonly #root: string;
  #ignoresCase: boolean | undefined;
  /** For each folder, its entries by their folded names. */
  #listings: LRUCache<string, Map<string, string>> | undefined;

  constructor(root: string) {
    this.#root = root;
  }

  /** The name with each part that exists spelled as the disk spells it. */
  of(page: string): string {
    if (!this.#diskIgnoresCase(page)) return page;
    const parts: string[] = [];
    for (const part of page.split('/')) parts.push(this.#entryName(path.join(this.#root, ...parts), part));
    return parts.join('/');
  }

  /** Equal for two paths that this disk takes for the same, also before they exist. */
  identityOf(file: string): string {
    return this.#ignoresCase ? foldCase(file) : file;
  }

  /** The first entry of the wiki's folder that exists, and has letters, settles the question for the whole wiki. */
  #diskIgnoresCase(page: string): boolean {
    if (this.#ignoresCase !== undefined) return this.#ignoresCase;
    const name = [page.split('/', 1)[0] as string, '.tbitems'].find(
      (entry) => swapCase(entry) !== entry && fs.existsSync(path.join(this.#root, entry)),
    );
    if (name === undefined) return false;
    const spellings = [name, swapCase(name)];
    this.#ignoresCase =
      spellings.every((entry) => fs.existsSync(path.join(this.#root, entry))) &&
      namesIn(this.#root).filter((entry) => spellings.includes(entry)).length < 2;
    return this.#ignoresCase;
  }

  #entryName(folder: string, name: string): string {
    if (!fs.existsSync(path.join(folder, name))) return name;
    this.#listings ??= new LRUCache({
      ttl: listingLastsMs,
      maxSize: mostNamesListed,
      sizeCalculation: (listing) => listing.size + 1,
    });
    if (this.#listings.get(folder)?.get(foldCase(name)) === name) return name;
    const names = namesIn(folder);
    const listing = new Map(names.map((entry) => [foldCase(entry), entry]));
    this.#listings.set(folder, listing);
    return names.includes(name) ? name : (listing.get(foldCase(name)) ?? name);
  }
}

/** A folder that cannot be listed tells nothing about spelling. Reading a page in it names the cause. */
function namesIn(folder: string): string[] {
  try {
    return fs.readdirSync(folder);
  } catch {
    return [];
  }
}

/** Why Windows cannot hold a file of this name. It would refuse some, and take others for a device or another file. */
export function windowsNameFault(page: string): string | undefined {
  const character = /[<>:"|?*]/.exec(page)?.[0];
  if (character) return `Windows allows no ${quote(character)} in a file name`;
  if (/[. ](?:\/|$)/.test(page)) return 'Windows drops a dot or a space from the end of a file name';
  const device = /(?:^|\/)(con|prn|aux|nul|conin\$|conout\$|(?:com|lpt)[1-9¹²³]) *(?:\.[^/]*)?(?:\/|$)/i.exec(
    page,
  )?.[1];
  return device && `Windows keeps the name ${quote(device)} for a device`;
}
