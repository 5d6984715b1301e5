import { attributes, type Html, html } from '../core/html.js';
import type { Draft } from '../core/html-builder.js';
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
const listMarker = /^(?:(\*)|(\d{1,9}|[aAiI])\.(?:#(\d{1,9}))?|\.)(?:\s|$)/;
const rule = /^-{4,}$/;
const loneMacro = /^(?:\{\{\w+(?:\(.*\))?\}\}|<<(?!BR>>)\w+(?:\(.*\))?>>)$/;

function markerOf(text: string, indent: number): Marker | undefined {
  const [marker, star, numeral, start] = listMarker.exec(text) ?? [];
  if (marker === undefined || (indent === 0 && !star)) return undefined;
  const { length } = marker;
  if (numeral === undefined) return { type: 'bullets', opener: star ? html`<ul>` : html`<ul class="plain">`, length };
  const lettered = Number.isNaN(Number(numeral));
  const first = start ?? (!lettered && numeral !== '1' && numeral);
  return { type: 'numbers', opener: html`<ol${attributes({ type: lettered && numeral, start: first })}>`, length };
}

/** No-break spaces count too, as text that is pasted from a web page has them. */
export const indentOf = (line: string): number => line.length - line.trimStart().length;

/** Writes the lines between items, as paragraphs, lists and rules. A list stays open across an indented item. */
export class Flow {
  readonly #levels: Level[] = [];
  #lines: string[] = [];
  /** Whether the waiting lines are the text beside a list marker, which needs no paragraph. */
  #besideMarker = false;

  constructor(
    private readonly draft: Draft,
    private readonly scope: InlineScope,
  ) {}

  line(line: string): void {
    if (line.startsWith('##')) return;
    const indent = indentOf(line);
    const text = line.trim();
    const marker = markerOf(text, indent);
    if (text === '') this.#endText();
    else if (marker) this.#listItem(indent, marker, text.slice(marker.length).trimStart());
    else if (rule.test(text) || (indent === 0 && loneMacro.test(text))) this.#standAlone(text);
    else this.#text(indent, text);
  }

  /** Makes way for a block, table or definition with this indent; 0 ends every list. */
  interrupt(indent: number): void {
    this.#endText();
    while (this.#levels.length > 0 && (indent === 0 || this.#indentAt(-1) > indent)) this.#endLevel();
  }

  #standAlone(text: string): void {
    this.interrupt(0);
    if (rule.test(text)) this.draft.add(html`<hr>\n`);
    else this.#write(html`<div class="macro">`, text, html`</div>\n`);
  }

  #text(indent: number, text: string): void {
    const level = this.#levels.at(-1);
    const inList = level !== undefined && level.type !== 'indented';
    const continues = inList ? indent > 0 && this.#lines.length > 0 : indent === (level?.indent ?? 0);
    if (!continues) {
      this.interrupt(indent);
      const outer = this.#levels.at(-1);
      if (indent > (outer?.indent ?? 0) && (outer?.type ?? 'indented') === 'indented') {
        this.#levels.push({ indent, type: 'indented' });
        this.draft.add(html`<div class="indent">`);
      }
    }
    this.#lines.push(text);
  }

  /** Real pages indent unevenly, so an item that falls between two levels joins the deeper one. */
  #listItem(indent: number, { type, opener }: Marker, text: string): void {
    this.#endText();
    while (this.#indentAt(-2) >= indent) this.#endLevel();
    const level = this.#levels.at(-1);
    if (level && level.indent >= indent && level.type === type) {
      level.indent = indent;
      this.draft.add(html`</li>\n<li>`);
    } else {
      if (level && level.indent >= indent) this.#endLevel();
      this.#levels.push({ indent, type });
      this.draft.add(html`${opener}<li>`);
    }
    this.#lines.push(text);
    this.#besideMarker = true;
  }

  #indentAt(position: number): number {
    return this.#levels.at(position)?.indent ?? -1;
  }

  #endText(): void {
    if (this.#lines.length === 0) return;
    const text = this.#lines.join('\n');
    if (this.#besideMarker) writeInline(this.draft, text, this.scope);
    else this.#write(html`<p>`, text, html`</p>\n`);
    this.#lines = [];
    this.#besideMarker = false;
  }

  #endLevel(): void {
    const level = this.#levels.pop();
    this.draft.add(level && html`${closers[level.type]}\n`);
  }

  #write(opener: Html, text: string, closer: Html): void {
    this.draft.add(opener);
    writeInline(this.draft, text, this.scope);
    this.draft.add(closer);
  }
}
