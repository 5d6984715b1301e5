import { quote, WikiError } from '../../errors.js';
import { type Data, type DataRecord, isRecord, scalarText } from './data.js';
import type { Body, NewChild } from './node.js';
import type { Splice } from './splice.js';

/* What the text formats share: every value in them is a string. */

/** The error for an edit that a format has no way to write. */
export const refuse = (detail: string): WikiError => new WikiError('unrepresentable', detail);

/** Numbers and booleans are written as their text, and null as no text. */
export function toText(data: Data, format: string): string {
  const text = scalarText(data);
  if (text === undefined) throw refuse(`A value in ${format} is text; it cannot be a list or a record.`);
  return text;
}

export function toRecord(data: Data, format: string): DataRecord {
  if (!isRecord(data)) {
    throw refuse(`The data of ${format} is a record of names and values, such as {"name": "value"}.`);
  }
  return data;
}

export const childText = (child: NewChild, format: string): string =>
  'content' in child ? child.content : toText(child.data, format);

/** Throws unless text can be stored where one line is held, and is trimmed when it is read. */
export function checkOneLine(text: string, what: string): void {
  if (text.includes('\n')) throw refuse(`${what} holds one line, but ${quote(text)} has a line break.`);
  if (/^[ \t]|[ \t]$/.test(text)) throw refuse(`${what} cannot start or end with a space, as ${quote(text)} does.`);
}

function refuseChildren(): never {
  throw refuse('A field holds text, not other items.');
}

/** The body of a field. */
export class TextValue implements Body {
  readonly shape = 'value';
  readonly children = [];
  readonly problems = [];
  readonly insert = refuseChildren;
  readonly remove = refuseChildren;

  constructor(
    readonly format: string,
    private readonly text: string,
    private readonly field: { setContent(text: string): Splice[] },
  ) {}

  data(): string {
    return this.text;
  }

  normalise(data: Data): string {
    return toText(data, this.format);
  }

  setData(data: Data): Splice[] {
    return this.field.setContent(this.normalise(data));
  }
}
