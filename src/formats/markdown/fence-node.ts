import { quote } from '../../errors.js';
import type { BlockReader } from '../core/format-definition.js';
import { replaceLines, withFinalNewline } from '../core/line-edits.js';
import type { Body, Fence, Node } from '../core/node.js';
import type { Source } from '../core/source.js';
import { insertAt, type Range, replace, type Splice } from '../core/splice.js';
import { refuse } from '../core/text-value.js';
import { checkInline } from './one-line.js';
import { soleTable } from './scan-blocks.js';
import { PipeTable } from './table/pipe-table.js';

/** A line that could close a fence. The group holds its marks. */
const closingLine = /^ {0,3}(`{3,}|~{3,})[ \t]*$/;

/** Lines between fences of backticks or tildes. */
export class FenceNode implements Node {
  readonly kind = 'block';
  readonly name: string;
  readonly fence: Fence;
  readonly content: Range;
  readonly isClosed: boolean;
  /** The backticks or tildes that open it. */
  readonly marks: string;
  /** What follows the opening marks. */
  readonly #info: Range;
  /** The part of the info string that holds the name, with its colon. It is empty if there is no name. */
  readonly #label: Range;
  #body: Body | undefined;

  /** @param outer what the block rules have found to be a fenced block */
  constructor(
    private readonly source: Source,
    readonly outer: Range,
    private readonly readBlock: BlockReader,
  ) {
    const opening = source.lineAt(outer.start);
    const { start, end } = source.trim(opening);
    this.marks = /^(?:`+|~+)/.exec(source.text.slice(start, end))?.[0] ?? '';
    this.#info = source.trim({ start: start + this.marks.length, end });
    const { name, fence, label } = readInfo(source.slice(this.#info));
    this.name = name;
    this.fence = fence;
    this.#label = { start: this.#info.start + label.start, end: this.#info.start + label.end };

    const last = source.lineAt(source.lineStart(outer.end - 1));
    const closingMarks = last.start > opening.start ? closingLine.exec(source.slice(last))?.[1] : undefined;
    this.isClosed = closingMarks?.startsWith(this.marks) ?? false;
    this.content = { start: opening.next, end: this.isClosed ? last.start : outer.end };
  }

  get body(): Body {
    if (!this.#body) {
      const { source, content, fence } = this;
      const table = fence.isCode ? undefined : soleTable(source, content);
      this.#body = table ? new PipeTable(source, table) : this.readBlock(source, content, fence);
    }
    return this.#body;
  }

  /** Text that has a fence of its own makes the block's fences longer. */
  setContent(text: string): Splice[] {
    const { source, content, marks } = this;
    const splices = replaceLines(source, content, text);
    const longer = marksAround(text, marks);
    if (longer === marks) return splices;
    splices.push(insertAt(source.trim(this.outer).start, longer.slice(marks.length)));
    if (this.isClosed) splices.push(replace(source.trim(source.lineAt(content.end)), longer));
    return splices;
  }

  rename(name: string): Splice[] {
    checkBlockName(name, this.marks);
    if (name === this.name) return [];
    if (this.#label.end < this.#info.end) {
      throw refuse('The fence has options after its language, which would become part of the name. Remove them first.');
    }
    return [replace(this.#label, this.fence.hidden || name === '' ? name : `:${name}`)];
  }
}

/**
 * Reads an info string: `#!Processor:Name`, `#Name` for a hidden block, or `language:Name`. The name
 * is optional. Other tools put their options after a language, as in `js title="a: b"`.
 */
function readInfo(info: string): { name: string; fence: Fence; label: Range } {
  const { length } = info;
  if (info.startsWith('#!')) {
    const start = info.includes(':') ? info.indexOf(':') : length;
    const processor = /^[^\s:]*/.exec(info.slice(2).trim())?.[0] || undefined;
    return { name: info.slice(start + 1).trim(), fence: { processor, hidden: false }, label: { start, end: length } };
  }
  if (info.startsWith('#')) {
    const fence = { processor: undefined, hidden: true };
    return { name: info.slice(1).trim(), fence, label: { start: 1, end: length } };
  }
  const language = /^[\w+#.-]*/.exec(info)?.[0] ?? '';
  const fence = { processor: language.toLowerCase() || undefined, hidden: false, isCode: true };
  const start = language.length;
  const end = info.charAt(start) === ':' ? length : start;
  return { name: info.slice(start + 1, end).trim(), fence, label: { start, end } };
}

/** @param marks the backticks or tildes of the page's other blocks */
export function writeFence(name: string, content: string, fence?: Fence, marks = '```'): string {
  const { processor, hidden } = fence ?? {};
  const mark = `${processor}${name}`.includes('`') ? '~' : marks.charAt(0);
  checkBlockName(name, mark);
  const label = name && `:${name}`;
  let info = hidden ? `#${name}` : label;
  // A word in lower case names a language, which other tools know by that spelling.
  if (processor !== undefined) info = (/^[a-z][a-z\d_+#.-]*$/.test(processor) ? '' : '#!') + processor + label;
  const fenceLine = marksAround(content, mark.repeat(3));
  return `${fenceLine}${info}\n${withFinalNewline(content)}${fenceLine}`;
}

/** The given marks, made so long that no line of the content closes them. */
function marksAround(content: string, marks: string): string {
  let longest = marks;
  for (const line of content.split(/[\r\n]/)) {
    const closing = closingLine.exec(line)?.[1];
    if (closing?.startsWith(longest)) longest = closing + marks.charAt(0);
  }
  return longest;
}

function checkBlockName(name: string, marks: string): void {
  checkInline(name, "A block's name");
  if (marks.startsWith('`') && name.includes('`')) {
    throw refuse(`${quote(name)} cannot name this block: no backtick may follow a fence of backticks.`);
  }
}
