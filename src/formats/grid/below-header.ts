import type { Body } from '../core/node.js';
import type { Source } from '../core/source.js';
import type { Range } from '../core/splice.js';

/** Where a new first row of a table goes. A row above the header would become the header. */
export const belowHeader = (_source: Source, content: Range, { children }: Body): number =>
  children.at(0)?.outer.start ?? content.end;
