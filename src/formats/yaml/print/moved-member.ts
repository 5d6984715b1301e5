import { quote, WikiError } from '../../../errors.js';
import type { NewChild } from '../../core/node.js';
import type { Source } from '../../core/source.js';
import { anchorNamesIn } from '../read/aliases.js';
import { commentBeside, countComments } from '../read/comments.js';
import { columnOf, isCompact, lineEnd, pad, shift } from '../syntax/lines.js';
import type { Value, YamlMember } from '../syntax/tree.js';
import { parseText, shortfall } from './place-content.js';
import { type PrintedValue, printKey, printString, unsafeInFlow } from './print-scalar.js';
import { memberColumn, type PrintTarget, printMember } from './print-value.js';

/** A member between brackets. The comma goes between its text and its comment. */
export interface FlowMember {
  readonly text: string;
  readonly above?: readonly string[];
  readonly comment?: string;
}

export const noRoomForComments = (): WikiError =>
  new WikiError(
    'unrepresentable',
    'The value would lose its comments between these brackets. Write the destination in block style, or remove the comments first.',
  );

/**
 * A member that is being moved or copied, read from its excerpt. It keeps all of its text in the new place, or throws.
 */
export class MovedMember {
  private constructor(
    private readonly source: Source,
    private readonly member: YamlMember,
  ) {}

  /** Returns nothing for a child that does not bring YAML text with it. */
  static of({ original }: NewChild, nesting: number): MovedMember | undefined {
    if (original?.format !== 'yaml') return undefined;
    const parsed = parseText(original.outer, nesting + 1);
    if ('code' in parsed) {
      throw new WikiError('unrepresentable', `The text of the value cannot be moved as it is. ${parsed.detail}`);
    }
    const { source, root } = parsed;
    const whole = { start: 0, end: lineEnd(source, root.end), name: '', key: undefined, value: root, merges: false };
    return new MovedMember(source, /^---\s/.test(source.text) ? whole : (root.members[0] as YamlMember));
  }

  get anchorNames(): string[] {
    return anchorNamesIn(this.source, this.member.value);
  }

  /** Prints the member for a block collection, or as a document with its `---`. */
  blockLines(name: string, place: PrintTarget): string[] {
    const { source, member } = this;
    const { slot } = member.value;
    const above = this.#above.map((comment) => pad(place.indent) + comment);
    if (slot.kind === place.kind && (member.name === name || member.key)) {
      const { key = { start: member.start, end: member.start } } = member;
      const head =
        source.text.slice(source.lineStart(member.start), key.start) + (member.key ? this.#key(name, false) : '');
      const lines = (head + source.text.slice(key.end, member.end)).split('\n');
      return [...above, ...(slot.kind === 'root' ? lines : shift(lines, place.indent - slot.indent))];
    }
    const { head, lines } = this.written(place);
    if (place.kind === 'root') return [head ? `--- ${head}` : '---', ...above, ...lines];
    const key = place.kind === 'key' ? this.#key(name, false) : undefined;
    return [...above, ...printMember(name, { head, lines }, place, key)];
  }

  /** Prints what follows the key or dash, outside brackets. The head has the anchor, tag and comment. */
  written(place: PrintTarget): PrintedValue {
    const { source, member } = this;
    const { value } = member;
    if (value.slot.kind === 'flow') {
      const [head = '', ...lines] = `${this.#flowValue(value, false)}${commentBeside(source, member)}`.split('\n');
      return { head: head.trim(), lines: shift(lines, shortfall(lines, place)) };
    }
    const [first = '', ...lines] = source.text.slice(value.opener ?? member.end, member.end).split('\n');
    if (value.style !== 'block') {
      // The value of a document may stand at the margin, which leaves it one column short under a key or a dash.
      const indent = value.slot.kind === 'root' ? -1 : value.slot.indent;
      return { head: first.trimStart(), lines: shift(lines, Math.max(place.indent, 0) - indent) };
    }
    const column = columnOf(source, value.start);
    const by = memberColumn(place, value.shape === 'list') - column;
    const isOnDashLine = isCompact(source, value);
    const shifted = shift(isOnDashLine ? [pad(column) + first.trimStart(), ...lines] : lines, by);
    // A comment belongs to the member only while it is indented further than the key or dash.
    const indented = (line: string): string => line.replace(/^ *(?=#)/, (spaces) => spaces.padEnd(place.indent + 1));
    return { head: isOnDashLine ? '' : first.trimStart(), lines: by < 0 ? shifted.map(indented) : shifted };
  }

  /**
   * Prints the member for a place between brackets.
   * @param name absent for an element of a list
   */
  inFlow(name: string | undefined, place: PrintTarget): FlowMember {
    const { source, member } = this;
    const { value } = member;
    const wasInFlow = value.slot.kind === 'flow';
    const isSame = wasInFlow && (member.key ? member.name : undefined) === name;
    const key = name === undefined ? '' : `${this.#key(name, true)}: `;
    const [head = '', ...lines] = (isSame ? source.slice(member) : key + this.#flowValue(value)).split('\n');
    const text = [head, ...shift(lines, shortfall(lines, place))].join('\n');
    const rest = source.text.slice(value.end, lineEnd(source, value.end));
    const blockComment = rest.includes('#') ? rest : '';
    const comment = wasInFlow ? commentBeside(source, member) : blockComment;
    const above = this.#above;
    if (countComments(source.text) > above.length + countComments(`[${text}${comment}\n]`)) throw noRoomForComments();
    return { text, above, comment };
  }

  /** The comment lines above the member, without their indentation. */
  get #above(): string[] {
    const lines = this.source.text.slice(0, this.source.lineStart(this.member.start)).split('\n');
    return lines.map((line) => line.trimStart()).filter((line) => line.startsWith('#'));
  }

  /** The key keeps its spelling under the same name, and its quotes under another. */
  #key(name: string, inFlow: boolean, { key, name: oldName, value }: YamlMember = this.member): string {
    const old = key ? this.source.slice(key) : '';
    const changesSide = inFlow !== (value.slot.kind === 'flow');
    const isUnfit = changesSide && (old.includes('\n') || (inFlow && !/^["']/.test(old) && unsafeInFlow.test(old)));
    return key && name === oldName && !isUnfit ? old : printKey(name, inFlow, old);
  }

  /** A value with its anchor and tag, in flow style. Text that cannot stand between brackets is quoted. */
  #flowValue(value: Value, inFlow = true): string {
    const { source } = this;
    const properties = [value.anchor, value.tag]
      .filter((range) => range !== undefined)
      .sort((a, b) => a.start - b.start);
    let text = source.slice(value);
    if (value.style === 'pair') text = `{${text}}`;
    else if (value.style === 'empty' && inFlow) text = value.scalar === null ? 'null' : '""';
    else if (value.style === 'block') {
      const members = value.members.map((member) => {
        const inner = this.#flowValue(member.value);
        if (!member.key) return inner;
        if (/[!&]/.test(source.text.slice(member.start, member.key.start))) throw keyHasProperties(member.name);
        return `${this.#key(member.name, true, member)}: ${inner}`;
      });
      text = value.shape === 'record' ? `{${members.join(', ')}}` : `[${members.join(', ')}]`;
    } else if (
      value.style === 'text' ||
      (value.style === 'plain' && value.slot.kind !== 'flow' && unsafeInFlow.test(text))
    ) {
      text = printString(String(value.scalar), true);
    }
    return [...properties.map((range) => source.slice(range)), text].join(' ').trimEnd();
  }
}

const keyHasProperties = (name: string): WikiError =>
  new WikiError(
    'unrepresentable',
    `The key ${quote(name)} would lose its tag or anchor between brackets. Write the destination in block style.`,
  );
