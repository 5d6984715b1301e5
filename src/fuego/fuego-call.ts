import type { Edit, Item, Wiki, WriteOptions } from '../items/index.js';
import type { FuegoForm } from './fuego-form.js';

/** The file `file1` of a multipart form. */
export interface FuegoUpload {
  readonly name: string;
  readonly bytes: Buffer;
}

/** One call from Fuego's client. */
export interface FuegoCall {
  readonly wiki: Wiki;
  readonly readOnly: boolean;
  readonly form: FuegoForm;
  readonly upload: FuegoUpload | undefined;
  /** Makes the edits that `decide` returns, in the caller's name, and returns the last one's item. */
  write(decide: () => Promise<Edit[]> | Edit[], options?: WriteOptions): Promise<Item>;
  /** The path on this host from which the caller can fetch a page under `files/`, with no further credentials. */
  downloadPath(page: string): string;
}
