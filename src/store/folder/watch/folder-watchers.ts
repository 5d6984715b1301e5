import fs, { type FSWatcher } from 'node:fs';
import path from 'node:path';
import { WikiError } from '../../../errors.js';
import { isPageName } from '../../page-name.js';
import { codeOf, isMissing } from '../files/file-errors.js';

/** macOS and Windows watch a whole tree at once. Elsewhere each folder needs a watch of its own. */
const recursive = process.platform === 'darwin' || process.platform === 'win32';

/** Linux's numbers for NFS, SMB, CIFS, SMB2, 9P, Ceph and FUSE. They take a watch, but miss other machines' edits. */
const remoteFileSystems = new Set([0x6969, 0x517b, 0xff534d42, 0xfe534d42, 0x01021997, 0x00c36400, 0x65735546]);

/** The system's notices of changes in a wiki's folders. They are hints: any of them may fail to come. */
export class FolderWatchers {
  readonly #watchers = new Map<string, FSWatcher | undefined>();
  readonly #onChange: (name: string) => void;
  readonly #onError: (error: unknown) => void;
  #failed = false;
  #remote = false;
  #closed = false;

  constructor(onChange: (name: string) => void, onError: (error: unknown) => void) {
    this.#onChange = onChange;
    this.#onError = onError;
  }

  /** Whether some folder could not be watched, or the wiki is on a network. */
  get incomplete(): boolean {
    return this.#failed || this.#remote;
  }

  has(name: string): boolean {
    return this.#watchers.has(name);
  }

  names(): string[] {
    return [...this.#watchers.keys()];
  }

  readonly add = (name: string, real: string): void => {
    if (this.#closed || this.#watchers.has(name)) return;
    this.#watchers.set(name, recursive && name !== '' ? undefined : this.#watch(name, real));
  };

  delete(name: string): void {
    this.#watchers.get(name)?.close();
    this.#watchers.delete(name);
  }

  close(): void {
    this.#closed = true;
    for (const name of this.names()) this.delete(name);
  }

  #watch(name: string, real: string): FSWatcher | undefined {
    const prefix = name === '' ? '' : `${name}/`;
    try {
      if (name === '') this.#remote = remoteFileSystems.has(fs.statfsSync(real).type >>> 0);
      return fs
        .watch(real, { persistent: false, recursive }, (event, entry) => {
          const changed = prefix + (entry ?? '').replaceAll(path.sep, '/');
          if (isPageName(changed) && !(event === 'change' && this.has(changed))) this.#onChange(changed);
        })
        .on('error', (error) => this.#fail(error));
    } catch (error) {
      if (!isMissing(error) && codeOf(error) !== 'EACCES') this.#fail(error);
      return undefined;
    }
  }

  #fail(cause: unknown): void {
    if (this.#failed) return;
    this.#failed = true;
    const detail =
      `Could not watch the wiki's folders (${codeOf(cause)}), so edits on disk are found by rescanning, which is ` +
      'slower in a large wiki. On Linux, raise fs.inotify.max_user_watches and max_user_instances.';
    this.#onError(new WikiError('unavailable', detail, {}, { cause }));
  }
}
