import { foldName } from '../../formats/core/names.js';

/** A link may leave these out. */
const endings = ['', '.md', '.markdown'];

const finders = new WeakMap<readonly string[], PageFinder>();

/** Finds pages by what a Markdown link says of them, which may be less than their whole names. */
export class PageFinder {
  /** Pages by each tail of their path, such as `b/c.md` and `c.md`, folded and in lower case. */
  readonly #byTail = new Map<string, string[]>();
  readonly #byFoldedName = new Map<string, string>();
  readonly #names: ReadonlySet<string>;
  readonly #folders = new Set<string>();

  /** The wiki returns the same array until a page comes or goes, so its index is made once. */
  static of(pages: readonly string[]): PageFinder {
    const finder = finders.get(pages) ?? new PageFinder(pages);
    finders.set(pages, finder);
    return finder;
  }

  private constructor(pages: readonly string[]) {
    this.#names = new Set(pages);
    for (const page of pages) {
      this.#byFoldedName.set(foldName(page), page);
      const steps = page.split('/');
      for (let depth = 0; depth < steps.length; depth += 1) {
        if (depth > 0) this.#folders.add(steps.slice(0, depth).join('/'));
        const tail = tailKey(steps.slice(depth).join('/'));
        const namesakes = this.#byTail.get(tail);
        if (namesakes) namesakes.push(page);
        else this.#byTail.set(tail, [page]);
      }
    }
  }

  /** The page at this path from the root, with or without its ending. */
  at(path: string): string | undefined {
    for (const ending of endings) {
      const name = path + ending;
      const page = this.#names.has(name) ? name : this.#byFoldedName.get(foldName(name));
      if (page !== undefined) return page;
    }
    return undefined;
  }

  /** The pages, in any folder, whose path ends so. Case counts only where it tells them apart. */
  endingIn(tail: string): readonly string[] {
    const pages = endings.flatMap((ending) => this.#byTail.get(tailKey(tail + ending)) ?? []);
    const hasSameCase = (page: string): boolean =>
      endings.some((ending) => foldName(page).endsWith(foldName(tail + ending)));
    const exact = pages.filter(hasSameCase);
    return exact.length > 0 ? exact : pages;
  }

  hasFolder(path: string): boolean {
    return path === '' || this.#folders.has(path);
  }
}

const tailKey = (tail: string): string => foldName(tail).toLowerCase();
