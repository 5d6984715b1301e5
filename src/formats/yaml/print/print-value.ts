import { type Data, isNumeric, isRecord, withFullExponent } from '../../core/data.js';
import { printNumber } from '../../structured/rules.js';
import { leadingSpaces, pad } from '../syntax/lines.js';
import type { Slot, YamlLayout } from '../syntax/tree.js';
import { type PrintedValue, printKey, printString, printText } from './print-scalar.js';

/** Where a new value goes. */
export interface PrintTarget extends Slot {
  readonly layout: YamlLayout;
  /** A block scalar that is indented less than this would take in the comments or blanks that follow. */
  readonly clearance: number;
  /** No line end follows. Readers disagree on whether a block scalar there ends in a newline. */
  readonly isUnended?: boolean;
}

export const inline = (head: string): PrintedValue => ({ head, lines: [] });

export const isBlockCollection = ({ head, lines }: PrintedValue): boolean => head === '' && lines.length > 0;

/** The column of the members of a new block collection. */
export function memberColumn({ kind, indent, layout }: PrintTarget, isList: boolean): number {
  if (kind === 'key') return indent + (isList ? layout.listStep : layout.step);
  return indent + (kind === 'root' ? 1 : 2);
}

export const memberTarget = (place: PrintTarget, isList: boolean): PrintTarget => ({
  ...place,
  kind: isList ? 'dash' : 'key',
  indent: memberColumn(place, isList),
});

/** @param padding what stands inside braces */
export function printFlow(data: Data, inFlow = true, padding = ''): string {
  const print = (inner: Data): string => printFlow(inner, true, padding);
  if (typeof data === 'string') return printString(data, inFlow);
  if (Array.isArray(data)) return `[${data.map(print).join(', ')}]`;
  // Readers of YAML 1.1 take `1e-7` and `1.5e3` for strings.
  if (isNumeric(data)) return withFullExponent(printNumber(data));
  if (!isRecord(data)) return String(data);
  const members = Object.entries(data).map(([key, value]) => `${printKey(key, true)}: ${print(value)}`);
  return members.length > 0 ? `{${padding}${members.join(', ')}${padding}}` : '{}';
}

export function printValue(data: Data, place: PrintTarget): PrintedValue {
  if (place.kind === 'flow') return inline(printFlow(data));
  const column = memberColumn(place, false);
  if (typeof data === 'string' && data.includes('\n') && column >= place.clearance && place.kind !== 'root') {
    const text = !(place.isUnended && data.endsWith('\n')) && printText(data, { header: '|', column });
    if (text) return text;
  }
  const isList = Array.isArray(data);
  const members = isList || isRecord(data) ? Object.entries(data) : [];
  if (members.length === 0) return inline(printFlow(data, false));
  const inner = memberTarget(place, isList);
  return { head: '', lines: members.flatMap(([name, value]) => printMember(name, printValue(value, inner), inner)) };
}

/** Whether a block collection can start on the line of a dash, so that its first member is at `column`. */
export function startsAt(written: PrintedValue, column: number): boolean {
  const [first = ''] = written.lines;
  return isBlockCollection(written) && leadingSpaces(first) === column && first[column] !== '#';
}

/**
 * The lines of a member of a block collection, or of a document.
 * @param key how the name is spelled, if that is settled
 */
export function printMember(name: string, written: PrintedValue, { kind, indent }: Slot, key?: string): string[] {
  const { head, lines } = written;
  if (kind === 'root') return head ? [pad(indent + 1) + head, ...lines] : [...lines];
  if (kind === 'dash' && startsAt(written, indent + 2)) {
    return [`${pad(indent)}- ${lines[0]?.slice(indent + 2)}`, ...lines.slice(1)];
  }
  const opener = kind === 'dash' ? '-' : `${key ?? printKey(name, false)}:`;
  return [`${pad(indent)}${opener}${head && ` ${head}`}`, ...lines];
}
