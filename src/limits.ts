export interface Limits {
  /** The largest page, in bytes. */
  pageBytes: number;
  /** The largest request body, in bytes. */
  bodyBytes: number;
  /** How deep JSON and YAML may nest. */
  nesting: number;
  /** How many edits one write may hold. */
  edits: number;
  /** How many blocks a table's configuration may chain. */
  configChain: number;
  /** How many cells the result of a table's query may have. */
  resultCells: number;
  /** How long a fetch from outside the wiki may take, in milliseconds. */
  fetchMs: number;
  /** The largest file or reply from outside the wiki, in bytes. */
  fetchBytes: number;
  /** The memory that parsed pages and tables may take together, in bytes, by estimate. */
  cacheBytes: number;
}

const MiB = 1024 * 1024;

export const defaultLimits: Readonly<Limits> = {
  pageBytes: 64 * MiB,
  bodyBytes: 64 * MiB,
  nesting: 200,
  edits: 10_000,
  configChain: 32,
  resultCells: 5_000_000,
  fetchMs: 10_000,
  fetchBytes: 16 * MiB,
  cacheBytes: 128 * MiB,
};
