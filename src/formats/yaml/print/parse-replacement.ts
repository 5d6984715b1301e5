import { type Source, withLf } from '../../core/source.js';
import type { Document } from '../read/parse-yaml.js';
import { columnOf, leadsLine, pad, shift } from '../syntax/lines.js';
import { leafOf, type Value } from '../syntax/tree.js';
import { parseContent, parseText } from './place-content.js';

/*
 * New content for a block collection may be the old content edited, with the indentation that it had in the page, or
 * may be written afresh with none, or may be both. This file tells those cases apart.
 */

/** Reads text that is to replace `stored`, the content of the value `old`. */
export function parseReplacement(source: Source, old: Value, stored: string, text: string): Document {
  const { nesting } = source;
  if (old.style !== 'block') return parseContent(text, nesting);
  const column = columnOf(source, old.start);
  const lacking = leadsLine(source, old.start) ? 0 : column;
  const added = addedAround(withLf(text), withLf(stored), nesting);
  if (added) {
    const [before, after] = added.map((part) => shift(part.split('\n'), column).join('\n'));
    return parseContent(before + pad(lacking) + stored + after, nesting);
  }
  return parseContent(
    lacking > 0 && isEditedInPlace(text, old, lacking, nesting) ? pad(lacking) + text : text,
    nesting,
  );
}

function blockIn(text: string, nesting: number): Value | undefined {
  const parsed = parseText(text, nesting);
  return 'code' in parsed || parsed.root.style !== 'block' ? undefined : parsed.root;
}

/** Unindented members that are prepended or appended to the stored content, if that is what the text is. */
function addedAround(text: string, stored: string, nesting: number): [before: string, after: string] | undefined {
  const isMembers = (part: string): boolean => {
    const block = blockIn(part, nesting);
    return block !== undefined && (block.start === 0 || part[block.start - 1] === '\n');
  };
  if (text.startsWith(`${stored}\n`)) {
    const after = text.slice(stored.length);
    return isMembers(after) ? ['', after] : undefined;
  }
  if (!text.endsWith(`\n${stored}`)) return undefined;
  const before = text.slice(0, -stored.length);
  // The stored members may have been put under a new key on purpose, but not into the text of its scalar.
  const asWritten = blockIn(text, nesting);
  const nests = asWritten !== undefined && leafOf(asWritten, -1).start >= before.length;
  return !nests && isMembers(before) ? [before, ''] : undefined;
}

/** Whether the first line lacks the indentation of the others, as when it is read from the line of a dash. */
function isEditedInPlace(text: string, old: Value, column: number, nesting: number): boolean {
  const inPlace = text.startsWith(' ') ? undefined : blockIn(pad(column) + text, nesting);
  if (!inPlace) return false;
  // `a:` over `  b: 1` reads both ways. It is two keys only if the old content began with an empty value too.
  const emptiesFirst = leafOf(inPlace, 0).style === 'empty' && leafOf(old, 0).style !== 'empty';
  return !emptiesFirst || !blockIn(text, nesting);
}
