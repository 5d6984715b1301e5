import type { Source } from '../core/source.js';
import { replace, type Splice } from '../core/splice.js';

/** Gives each splice the line ends that are in use where it lands. */
export const withPageLineEnds = (source: Source, splices: readonly Splice[]): Splice[] =>
  splices.map((splice) => replace(splice, source.fitLineEnds(splice.text, splice.start)));
