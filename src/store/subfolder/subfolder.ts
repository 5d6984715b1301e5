import { resourceOfPage } from '../../resource/resource.js';
import { Folder } from '../folder/files/folder.js';

/** A folder below a wiki's top. It translates between its own names of pages, the inner ones, and the wiki's. */
export class Subfolder {
  /** The wiki's name for the folder, with a final slash. */
  readonly prefix: string;
  readonly #resourcePrefix: string;
  readonly #folder: Folder;

  constructor(dir: string, nameInWiki: string, allowPaths: readonly string[]) {
    this.prefix = `${nameInWiki}/`;
    this.#resourcePrefix = resourceOfPage(this.prefix);
    this.#folder = new Folder(dir, allowPaths);
  }

  /** @throws WikiError `forbidden` for a symbolic link that leaves the folder, even if it stays in the wiki */
  toOuter(page: string): string {
    this.#folder.locate(page);
    return this.prefix + page;
  }

  /** Undefined for a page outside the folder. */
  toInner(page: string): string | undefined {
    return page.startsWith(this.prefix) ? page.slice(this.prefix.length) : undefined;
  }

  /** Whether a page can be reached without a symbolic link that leaves the folder. */
  reaches(page: string): boolean {
    return this.#folder.tryLocate(page) !== undefined;
  }

  toOuterResources(resources: readonly string[] | undefined): string[] | undefined {
    return resources?.map((resource) => this.#resourcePrefix + resource);
  }

  /** Undefined, which stands for "not known", if one of them lies outside the folder. */
  toInnerResources(resources: readonly string[] | undefined): string[] | undefined {
    const prefix = this.#resourcePrefix;
    if (!resources?.every((resource) => resource.startsWith(prefix))) return undefined;
    return resources.map((resource) => resource.slice(prefix.length));
  }
}
