import { copyOfRange, type Run, RunCache } from '../../core/runs/run-cache.js';
import type { Steps } from '../../core/runs/steps.js';
import { Source } from '../../core/source.js';
import type { Range } from '../../core/splice.js';
import { lineRunReader } from '../../structured/line-runs.js';
import { mostCharacters, parseToml } from '../read/parse-toml.js';
import type { TomlValue, TomlVersion } from '../read/tree.js';

/*
 * A long TOML text is cut ahead of a header or a pair. A run that ends inside a string or between brackets does not
 * parse. A run that starts with a pair is parsed below a copy of the header under which it stands.
 */

export interface ParsedToml {
  readonly root: TomlValue;
  readonly version: TomlVersion;
  readonly comments: readonly number[];
  /** The line that was put above the run, or nothing. The offsets of the parse count from its start. */
  readonly borrowedHeader: string;
  /** The line to put above a run that continues this one's last table. */
  readonly lastHeader: string;
}

export type TomlRun = Run<ParsedToml>;

/** The library takes a few milliseconds for this much. */
export const tomlRunLength = 2048;

const cache = new RunCache<ParsedToml>();

const entryLine = /[ \t]*(?:\[\[?([^\r\n,[\]]+)\]\]?[ \t]*[#\r\n]|[\w"'-][^\r\n=]{0,200}=)/y;

/** A pair is nested more deeply than any header. */
const pairLevel = Number.MAX_SAFE_INTEGER;

function levelAt({ text }: Source, lineStart: number): number | undefined {
  entryLine.lastIndex = lineStart;
  const match = entryLine.exec(text);
  if (!match) return undefined;
  return match[1]?.split('.').length ?? pairLevel;
}

/** The runs of a range, or undefined if it is short or has to be parsed whole. */
export function* readTomlRuns(source: Source, range: Range, runLength: number): Steps<TomlRun[] | undefined> {
  const length = range.end - range.start;
  if (length < 2 * runLength || length > mostCharacters) return undefined;
  const headerFor = (start: number, earlier: readonly TomlRun[]): string =>
    (levelAt(source, start) ?? pairLevel) === pairLevel ? (earlier.at(-1)?.parsed.lastHeader ?? '') : '';
  const reader = lineRunReader<ParsedToml>(source, range, runLength, {
    levelAt: (lineStart) => levelAt(source, lineStart),
    parse: (run, earlier) => parseRun(source, run, headerFor(run.start, earlier)),
  });
  const fits = ({ start, parsed }: TomlRun, earlier: readonly TomlRun[]): boolean =>
    parsed.borrowedHeader === headerFor(start, earlier);
  return yield* cache.read(source, range, reader, fits);
}

function parseRun(page: Source, run: Range, borrowedHeader: string): ParsedToml | 'unended' | 'unsuited' {
  // Each table that a run takes for a plain one may be a row of an array in the page, which is one level more.
  const source = new Source(borrowedHeader + copyOfRange(page, run), Math.floor(page.nesting / 2));
  const document = parseToml(source, source.whole, '1.1', borrowedHeader !== '');
  if ('code' in document) return document.code === 'invalid' ? 'unended' : 'unsuited';
  const { root, version, comments } = document;
  const keys = root.contained.findLast(({ type }) => type === 'header')?.keys;
  const path = keys?.map((key) => source.slice(key)).join('.');
  const lastHeader = path === undefined ? borrowedHeader : structuredClone(`[${path}]\n`);
  return { root, version, comments, borrowedHeader, lastHeader };
}
