import type { Problem } from '../errors.js';
import type { Kind } from '../formats/core/node.js';

export interface SearchOptions {
  /** 20 by default. */
  limit?: number;
  offset?: number;
  /** Only pages whose names match. */
  glob?: string;
}

export interface Hit {
  /** The smallest section, block or row that holds every word, or else the page. */
  resource: string;
  kind: Kind;
  /** Plain text: a section's heading, a record's summary or key, or a page's title or first heading. */
  title: string;
  /** The title of the page that holds the hit. */
  pageTitle: string;
  /** Plain text on one line. */
  snippet: string;
  /** Where the words are in `snippet`, in UTF-16 code units. */
  marks: [start: number, end: number][];
}

export interface SearchResult {
  /** The best first. */
  hits: Hit[];
  total: number;
  /** Present if a folder could not be read. */
  problems?: Problem[];
}
