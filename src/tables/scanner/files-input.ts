import { stat } from 'node:fs/promises';
import path from 'node:path';
import { WikiError } from '../../errors.js';
import { decode } from '../../formats/core/charsets/encoding.js';
import { type WikiSettings, whereToNameEncoding } from '../../settings/wiki-settings.js';
import { compileNamePattern, type NamePattern } from '../pattern/name-pattern.js';
import { hasWildcard, isNamePattern } from '../pattern/name-syntax.js';
import type { OutsideFiles } from './outside-files.js';
import { type InputText, type ScanInput, type ScannableText, sameElements, scannableText } from './scan-input.js';
import { type FolderWalk, walkFolders } from './walk-folders.js';

interface KnownFile {
  /** The file's inode, size and times. While they stay the same, the file is not read again. */
  readonly stamp: string;
  readonly text: InputText;
}

/** The files at an absolute path. Its folders may be a glob, and its last part a glob or a regular expression. */
export class FilesInput implements ScanInput {
  /** The path up to and including its last slash. */
  readonly #folder: string;
  readonly #fileName: string;
  #fileNamePattern: NamePattern | undefined;
  #knownFiles = new Map<string, KnownFile>();
  #texts: readonly InputText[] = [];

  constructor(
    private readonly files: OutsideFiles,
    private readonly spec: string,
    private readonly settings: WikiSettings,
  ) {
    const fileSpec = spec.endsWith('/**') ? `${spec}/*` : spec;
    this.#folder = fileSpec.slice(0, fileSpec.lastIndexOf('/') + 1);
    this.#fileName = fileSpec.slice(this.#folder.length);
  }

  async texts(): Promise<readonly InputText[]> {
    const { entries, failures } = await this.#find();
    const knownFiles = new Map<string, KnownFile>();
    for (const file of entries) {
      const stats = await stat(file).catch(() => undefined);
      // A pattern passes over folders. A folder that is named outright fails when it is read.
      if (file !== this.spec && stats?.isDirectory()) continue;
      const stamp = [stats?.ino, stats?.size, stats?.mtimeMs, stats?.ctimeMs].join();
      const known = this.#knownFiles.get(file);
      const text = { resource: file, name: file, read: () => this.#read(file) };
      knownFiles.set(file, known?.stamp === stamp ? known : { stamp, text });
    }
    this.#knownFiles = knownFiles;

    const texts = [...knownFiles.values()].map(({ text }) => text);
    // A text that fails is one problem of the table, and the other files still give their rows.
    for (const folder of [...failures.keys()].sort()) {
      texts.push({ resource: folder, name: folder, read: () => Promise.reject(failures.get(folder)) });
    }
    if (!sameElements(texts, this.#texts)) this.#texts = texts;
    return this.#texts;
  }

  async #read(file: string): Promise<ScannableText> {
    const { charset } = this.settings.rulesForFile(file);
    const mend = `${whereToNameEncoding} A glob for outside files starts with a slash.`;
    return scannableText(file, decode(await this.files.read(file), charset), mend);
  }

  /** The whole paths of the matching entries, in order. */
  async #find(): Promise<FolderWalk> {
    const onlySpec = { entries: [this.spec], failures: new Map() };
    const base = await this.#baseFolder();
    const folderGlob = this.#folder.slice(base.length, -1);
    if (folderGlob !== '') {
      const { entries, failures } = await walkFolders(this.files, base, folderGlob);
      return { entries: await this.#matching(base, entries), failures };
    }
    if (!isNamePattern(this.#fileName)) return onlySpec;
    const names = (await this.files.list(base)).map(({ name }) => name);
    if (names.includes(this.#fileName)) return onlySpec;
    return { entries: await this.#matching(base, names), failures: new Map() };
  }

  /** The leading folders that are no glob. A folder that exists stands for itself, even with a name like `[old]`. */
  async #baseFolder(): Promise<string> {
    let base = this.#folder;
    while (hasWildcard(base) && !(await this.#isOpen(base))) {
      base = base.slice(0, base.lastIndexOf('/', base.length - 2) + 1);
    }
    return base;
  }

  async #isOpen(folder: string): Promise<boolean> {
    try {
      await this.files.resolve(folder);
      return true;
    } catch (error) {
      if (error instanceof WikiError) return false;
      throw error;
    }
  }

  async #matching(base: string, entries: readonly string[]): Promise<string[]> {
    let matchingNames = [this.#fileName];
    if (isNamePattern(this.#fileName)) {
      this.#fileNamePattern ??= await compileNamePattern(this.#fileName);
      matchingNames = await this.#fileNamePattern.matching(entries.map((entry) => path.posix.basename(entry)));
    }
    const wanted = new Set(matchingNames);
    const matches = entries.filter((entry) => wanted.has(path.posix.basename(entry)));
    return matches.sort().map((entry) => base + entry);
  }
}
