import { constants } from 'node:fs';
import { open, readdir, realpath, stat } from 'node:fs/promises';
import path from 'node:path';
import { quote, WikiError } from '../../errors.js';
import { decode } from '../../formats/core/encoding.js';
import { isInside } from '../../is-inside.js';
import { compileNamePattern, type NamePattern } from '../pattern/name-pattern.js';
import { isNamePattern } from '../pattern/name-syntax.js';
import { type Origin, sameElements, type Text } from './origin.js';

/** The folders outside the wiki that are open for reading. Dot files in them stay closed, and with those a wiki's state. */
export class OutsideFiles {
  readonly #folders: readonly string[];

  constructor(
    folders: readonly string[],
    private readonly mostBytes: number,
  ) {
    this.#folders = folders.map((folder) => path.resolve(folder));
  }

  /** Where a path leads once its links are followed. Of a closed path, nothing is told: not even whether it exists. */
  async resolve(file: string): Promise<string> {
    const folders = await Promise.all(this.#folders.map((folder) => realpath(folder).catch(() => folder)));
    const isOpen = (it: string): boolean => [...folders, ...this.#folders].some((folder) => isInside(it, folder));
    const real = await realpath(file).catch((cause) => {
      throw isOpen(path.resolve(file)) ? fileError(file, cause) : closed(file);
    });
    if (!folders.some((folder) => isInside(real, folder))) throw closed(file);
    return real;
  }

  async read(file: string): Promise<string> {
    const real = await this.resolve(file);
    // Without O_NONBLOCK, opening a named pipe would wait for ever.
    const handle = await open(real, constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOFOLLOW).catch((cause) => {
      throw fileError(file, cause);
    });
    try {
      const facts = await handle.stat();
      if (!facts.isFile()) {
        throw new WikiError('invalid', `${quote(file)} is not a file. For the files of a folder, add "/.*".`);
      }
      if (facts.size > this.mostBytes) {
        const detail = `${quote(file)} is larger than the ${this.mostBytes} bytes that an outside source may have.`;
        throw new WikiError('too_large', detail, { limit: this.mostBytes });
      }
      return decode(await handle.readFile()).text;
    } finally {
      await handle.close();
    }
  }
}

function closed(file: string): WikiError {
  const mend = 'A file outside the wiki must lie under a folder given with --allow-path, and be no dot file.';
  return new WikiError('forbidden', `${quote(file)} is closed to tables. ${mend}`);
}

function fileError(file: string, cause: NodeJS.ErrnoException): WikiError {
  if (cause.code === 'ENOENT') return new WikiError('not_found', `${quote(file)} does not exist.`);
  return new WikiError('unavailable', `${quote(file)} cannot be read (${cause.code}).`, {}, { cause });
}

/** An absolute path, whose last part may be a pattern. A file is read again only when its size or times change. */
export class FilesOrigin implements Origin {
  #known = new Map<string, { stamp: string; text: Text }>();
  #texts: readonly Text[] = [];
  #pattern: NamePattern | undefined;

  constructor(
    private readonly files: OutsideFiles,
    private readonly spec: string,
  ) {}

  async texts(): Promise<readonly Text[]> {
    const known = new Map<string, { stamp: string; text: Text }>();
    for (const name of await this.#names()) {
      const facts = await stat(name).catch(() => undefined);
      if (name !== this.spec && facts?.isDirectory()) continue;
      const stamp = [facts?.ino, facts?.size, facts?.mtimeMs, facts?.ctimeMs].join();
      const old = this.#known.get(name);
      const text = old?.stamp === stamp ? old.text : { resource: name, name, read: () => this.files.read(name) };
      known.set(name, { stamp, text });
    }
    const texts = [...known.values()].map(({ text }) => text);
    this.#known = known;
    if (!sameElements(texts, this.#texts)) this.#texts = texts;
    return this.#texts;
  }

  async #names(): Promise<string[]> {
    const slash = this.spec.lastIndexOf('/');
    const [folder, last] = [this.spec.slice(0, slash + 1), this.spec.slice(slash + 1)];
    if (!isNamePattern(last)) return [this.spec];
    const names = await readdir(await this.files.resolve(folder)).catch((cause) => {
      throw fileError(folder, cause);
    });
    if (names.includes(last)) return [this.spec];
    this.#pattern ??= await compileNamePattern(last);
    const matching = await this.#pattern.matching(names.filter((name) => !name.startsWith('.')).sort());
    return matching.map((name) => folder + name);
  }
}
