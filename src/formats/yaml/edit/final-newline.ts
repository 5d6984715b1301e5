import { carryChunks } from '../../core/chunks/chunk-cache.js';
import type { Source } from '../../core/source.js';
import { applySplices, insertAt, type Splice } from '../../core/splice.js';
import { parseYamlInChunks } from '../chunks/join-yaml-chunks.js';
import type { Document } from '../read/parse-yaml.js';
import { fitToPage } from '../syntax/lines.js';
import { leafOf, type Value } from '../syntax/tree.js';

/** The text of a block scalar with a final line break, if one ends the page. */
function textAtEnd(source: Source, root: Value): string | undefined {
  const { style, end, scalar } = leafOf(root.style === 'stream' ? (root.members.at(-1)?.value ?? root) : root, -1);
  return style === 'text' && end === source.text.length && String(scalar).endsWith('\n') ? String(scalar) : undefined;
}

/**
 * Does what `fitToPage` does, for edits that can leave another member last. A page that lacks its final newline gains
 * one if it would otherwise come to end inside a block scalar, since PyYAML would read that without its last line
 * break.
 */
export function fitMembersToPage({ source, root }: Document, splices: readonly Splice[]): Splice[] {
  const fitted = fitToPage(source, splices);
  const { length } = source.text;
  if (splices.every(({ end }) => end <= length) || !/[|>]/.test(source.text + fitted.at(-1)?.text)) return fitted;
  const result = source.withText(applySplices(source.text, fitted));
  carryChunks(source, result, fitted);
  const parsed = parseYamlInChunks(result, result.whole);
  const text = 'code' in parsed ? undefined : textAtEnd(result, parsed.root);
  if (text === undefined || text === textAtEnd(source, root)) return fitted;
  return [...fitted, insertAt(length, source.eolAt(length))];
}
