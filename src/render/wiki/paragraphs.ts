import { attributes, type Html, html } from '../core/html.js';
import type { HtmlBuilder } from '../core/html-builder.js';
import { type InlineScope, writeInline } from './inline.js';

/** An open list or, without a marker, a run of indented text. */
interface Level {
  indent: number;
  readonly type: 'bullets' | 'numbers' | 'indented';
}

interface Marker {
  readonly type: Level['type'];
  readonly opener: Html;
  readonly length: number;
}

const closers = { bullets: html`</li></ul>`, numbers: html`</li></ol>`, indented: html`</div>` };
/** `*`, a numeral such as `1.`, `a.` or `I.#42`, or a bare `.` for an item without a bullet. */
const listMarker = /^(?:(\*)|(\d{1,9}|[aAiI])\.(?:#(\d{1,9}))?|\.)(?:\s|$)/;
const rule = /^-{4,}$/;
const loneMacro = /^(?:\{\{\w+(?:\(.*\))?\}\}|<<(?!BR>>)\w+(?:\(.*\))?>>)$/;

/** The list marker that opens a trimmed line. Only `*` is one on a line that is not indented. */
function markerOf(text: string, indent: number): Marker | undefined {
  const [marker, star, numeral, explicitStart] = listMarker.exec(text) ?? [];
  if (marker === undefined || (indent === 0 && !star)) return undefined;
  const { length } = marker;
  if (star) return { type: 'bullets', opener: html`<ul>`, length };
  if (numeral === undefined) return { type: 'bullets', opener: html`<ul class="plain">`, length };

  const isLetter = Number.isNaN(Number(numeral));
  const type = isLetter ? numeral : undefined;
  const start = explicitStart ?? (isLetter || numeral === '1' ? undefined : numeral);
  return { type: 'numbers', opener: html`<ol${attributes({ type, start })}>`, length };
}

/** No-break spaces count too, as text that is pasted from a web page has them. */
export const indentWidth = (line: string): number => line.length - line.trimStart().length;

/**
 * Writes the lines between a page's blocks, headings and definitions as paragraphs, lists and
 * rules. A list stays open across a block that is indented.
 */
export class ParagraphWriter {
  readonly #levels: Level[] = [];
  /** The lines of the paragraph that is not written yet. */
  #lines: string[] = [];
  /** Whether the waiting lines are the text beside a list marker, which needs no paragraph. */
  #besideMarker = false;

  constructor(
    private readonly out: HtmlBuilder,
    private readonly scope: InlineScope,
  ) {}

  addLine(line: string): void {
    const indent = indentWidth(line);
    // MoinMoin needs no space after the bullet of an indented item.
    const text = this.scope.moin && indent > 0 ? line.trim().replace(/^\*(?=\S)/, '* ') : line.trim();
    const marker = markerOf(text, indent);
    if (text === '') this.endText();
    else if (marker) this.#listItem(indent, marker, text.slice(marker.length).trimStart());
    else if (rule.test(text) || (indent === 0 && loneMacro.test(text))) this.#standAlone(text);
    else if (this.scope.moin && indent > 0 && text.endsWith('::')) this.#term(text.slice(0, -2));
    else this.#text(indent, text);
  }

  /** Whether the line that was added last goes on with the text of the line before it. */
  get isContinuing(): boolean {
    return this.#lines.length > 1;
  }

  /** Adds the text that follows a block's closing braces. It stays in the list item that holds the block. */
  addRestOfLine(text: string): void {
    if (text.trim() !== '') this.#lines.push(text.trim());
  }

  /** Ends the paragraph, and the lists that are indented deeper. An indent of 0 ends every list. */
  interrupt(indent: number): void {
    this.endText();
    while (this.#levels.length > 0 && (indent === 0 || this.#indentAt(-1) > indent)) {
      this.#endLevel();
    }
  }

  #standAlone(text: string): void {
    this.interrupt(0);
    if (rule.test(text)) this.out.add(html`<hr>\n`);
    else this.#write(html`<div class="macro">`, text, html`</div>\n`);
  }

  /** A term that is no field, as in ` term:: {{{`, where a block takes the place of the value. */
  #term(text: string): void {
    this.interrupt(0);
    this.#write(html`<dl class="record"><div><dt>`, text, html`</dt><dd></dd></div></dl>\n`);
  }

  #text(indent: number, text: string): void {
    const level = this.#levels.at(-1);
    const inList = level !== undefined && level.type !== 'indented';
    const continues = inList ? indent > 0 && this.#lines.length > 0 : indent === (level?.indent ?? 0);
    if (!continues) {
      this.interrupt(indent);
      const outer = this.#levels.at(-1);
      const staysInList = outer !== undefined && outer.type !== 'indented';
      if (!staysInList && indent > (outer?.indent ?? 0)) {
        this.#levels.push({ indent, type: 'indented' });
        this.out.add(html`<div class="indent">`);
      }
    }
    this.#lines.push(text);
  }

  /** Real pages indent unevenly, so an item that falls between two levels joins the deeper one. */
  #listItem(indent: number, { type, opener }: Marker, text: string): void {
    this.endText();
    while (this.#indentAt(-2) >= indent) this.#endLevel();
    const level = this.#levels.at(-1);
    if (level && level.indent >= indent && level.type === type) {
      level.indent = indent;
      this.out.add(html`</li>\n<li>`);
    } else {
      if (level && level.indent >= indent) this.#endLevel();
      this.#levels.push({ indent, type });
      this.out.add(html`${opener}<li>`);
    }
    this.#lines.push(text);
    this.#besideMarker = true;
  }

  #indentAt(position: number): number {
    return this.#levels.at(position)?.indent ?? -1;
  }

  /** Ends the paragraph, and leaves the lists open. */
  endText(): void {
    if (this.#lines.length === 0) return;
    const text = this.#lines.join('\n');
    if (this.#besideMarker) writeInline(this.out, text, this.scope);
    else this.#write(html`<p>`, text, html`</p>\n`);
    this.#lines = [];
    this.#besideMarker = false;
  }

  #endLevel(): void {
    const level = this.#levels.pop();
    if (level) this.out.add(html`${closers[level.type]}\n`);
  }

  #write(opener: Html, text: string, closer: Html): void {
    this.out.add(opener);
    writeInline(this.out, text, this.scope);
    this.out.add(closer);
  }
}
