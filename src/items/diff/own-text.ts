import { eachChild, isScattered, type Node } from '../../formats/core/node.js';
import type { Range } from '../../formats/core/splice.js';
import type { NodePath } from '../model/node-path.js';

/** All the text of an item, without the other items that may stand between its parts. */
export const outerText = ({ node, source }: NodePath): string =>
  rangesOf(node)
    .map((range) => source.slice(range))
    .join('');

const rangesOf = (node: Node): readonly Range[] => (isScattered(node) && node.parts) || [node.outer];

/** What stands between values, and so comes and goes with them. */
const separators = /[\s,;|"'[\]{}]/;

/**
 * The lines of an item that are no part of its value or of a child: its name, its prose and its
 * comments. Blank lines and the separators around values are left out.
 */
export function ownLines(item: NodePath, isValue: boolean): string[] {
  const { node, source } = item;
  const taken = isValue ? [node.writtenValue ?? node.content] : [...eachChild(item.body.children)].flatMap(rangesOf);
  taken.sort((a, b) => a.start - b.start);

  const gaps: string[] = [];
  let next = 0;
  for (const { start, end } of rangesOf(node)) {
    let offset = start;
    for (let range = taken[next]; range && range.start <= end; range = taken[++next]) {
      gaps.push(source.text.slice(offset, range.start));
      offset = Math.max(offset, range.end);
    }
    gaps.push(source.text.slice(offset, end));
  }
  const isProse = item.definition.prose !== undefined && !item.isRowOrField;
  return gaps
    .flatMap((gap) => gap.split('\n'))
    .map((line) => (isProse ? line.trim() : withoutSeparators(line)))
    .filter((line) => line !== '');
}

function withoutSeparators(line: string): string {
  let start = 0;
  let end = line.length;
  while (start < end && separators.test(line.charAt(start))) start += 1;
  while (start < end && separators.test(line.charAt(end - 1))) end -= 1;
  return line.slice(start, end);
}
