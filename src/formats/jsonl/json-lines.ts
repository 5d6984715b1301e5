import { editLines } from '../core/line-edits.js';
import type { Range, Splice } from '../core/splice.js';
import { printJsonMember } from '../json/change-members.js';
import { type JsonDocument, onOneLine } from '../json/json-document.js';
import { defaultLayout, type JsonLayout } from '../json/json-layout.js';
import { JsonValue } from '../json/json-value.js';
import type { JsonMember } from '../json/scan-members.js';
import type { MemberEdits } from '../structured/changes.js';

const oneLineLayout: JsonLayout = { ...defaultLayout, step: undefined };

/** The good lines of a text, seen as one JSON list that has line ends in the place of brackets and commas. */
export class JsonLines extends JsonValue {
  constructor(
    document: JsonDocument,
    range: Range,
    private readonly rows: readonly JsonMember[],
  ) {
    super(document, range.start, range.end, '');
  }

  override get shape(): 'list' {
    return 'list';
  }

  override get members(): readonly JsonMember[] {
    return this.rows;
  }

  override get layout(): JsonLayout {
    return oneLineLayout;
  }

  override valueAt(index: number): JsonValue {
    const { start, end } = this.rows[index] as JsonMember;
    return new JsonValue(this.document, start, end, '', this);
  }

  /** Removes and adds lines. Empty lines and bad lines stay where they are. */
  changeRows({ removed, inserted }: MemberEdits): Splice[] {
    const { document, rows } = this;
    const added = inserted.map(({ index, children }): [number, string] => {
      const layout = rows.length > 0 ? this.valueAt(Math.max(index - 1, 0)).layout : oneLineLayout;
      const lines = children.map((child) => onOneLine(printJsonMember(child, { layout, indent: '', document }).text));
      return [index < rows.length ? this.#lineOf(index).start : this.#endOfText(), lines.join('\n')];
    });
    const gone = removed.map((index) => this.#lineOf(index));
    return editLines(this.source, gone, new Map(added));
  }

  #lineOf(index: number): Range {
    const { start, end } = this.rows[index] as JsonMember;
    return { start: this.source.lineStart(start), end: this.source.lineAt(end).next };
  }

  /** Where a last row goes: after any bad lines, as if it were appended, but ahead of empty lines. */
  #endOfText(): number {
    const { length } = this.source.slice(this).trimEnd();
    return length === 0 ? this.start : this.source.lineAt(this.start + length).next;
  }
}
