import { constants, type Dirent } from 'node:fs';
import { open, readdir, realpath } from 'node:fs/promises';
import path from 'node:path';
import { quote, WikiError } from '../../errors.js';
import { isInside } from '../../is-inside.js';

/**
 * Reads from the folders outside the wiki that are open to tables. Dot files and dot folders in them
 * stay closed, which also keeps the state of any wiki there private.
 */
export class OutsideFiles {
  readonly #folders: readonly string[];

  constructor(
    folders: readonly string[],
    private readonly mostBytes: number,
  ) {
    this.#folders = folders.map((folder) => path.resolve(folder));
  }

  /**
   * The real path of an open file or folder, with its links followed. The error for a closed path
   * does not tell whether that path exists.
   */
  async resolve(file: string): Promise<string> {
    const realFolders = await Promise.all(this.#folders.map((folder) => realpath(folder).catch(() => folder)));
    const realFile = await realpath(file).catch((cause) => {
      const folders = [...realFolders, ...this.#folders];
      const wouldBeOpen = folders.some((folder) => isInside(path.resolve(file), folder));
      throw wouldBeOpen ? fileError(file, cause) : closedError(file);
    });
    if (!realFolders.some((folder) => isInside(realFile, folder))) throw closedError(file);
    return realFile;
  }

  /** The entries of an open folder, without its dot files and dot folders. */
  async list(folder: string): Promise<Dirent[]> {
    const realFolder = await this.resolve(folder);
    const entries = await readdir(realFolder, { withFileTypes: true }).catch((cause) => {
      throw fileError(folder, cause);
    });
    return entries.filter(({ name }) => !name.startsWith('.'));
  }

  async read(file: string): Promise<Buffer> {
    const real = await this.resolve(file);
    // Without O_NONBLOCK, opening a named pipe would wait for ever.
    const handle = await open(real, constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOFOLLOW).catch((cause) => {
      throw fileError(file, cause);
    });
    try {
      const stats = await handle.stat();
      if (!stats.isFile()) {
        throw new WikiError('invalid', `${quote(file)} is not a file. For the files of a folder, add "/.*".`);
      }
      if (stats.size > this.mostBytes) {
        const detail = `${quote(file)} is larger than the ${this.mostBytes} bytes that an outside source may have.`;
        throw new WikiError('too_large', detail, { limit: this.mostBytes });
      }
      return await handle.readFile();
    } finally {
      await handle.close();
    }
  }
}

function closedError(file: string): WikiError {
  const advice = 'A file outside the wiki must lie under a folder given with --allow-path, and be no dot file.';
  return new WikiError('forbidden', `${quote(file)} is closed to tables. ${advice}`);
}

function fileError(file: string, cause: NodeJS.ErrnoException): WikiError {
  if (cause.code === 'ENOENT') return new WikiError('not_found', `${quote(file)} does not exist.`);
  return new WikiError('unavailable', `${quote(file)} cannot be read (${cause.code}).`, {}, { cause });
}
