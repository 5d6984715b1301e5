import { replaceLines, withFinalNewline, withoutTrailingBlankLines } from '../core/line-edits.js';
import type { Body, Node } from '../core/node.js';
import type { Source } from '../core/source.js';
import type { Range, Splice } from '../core/splice.js';
import { swallowsHeading } from './block-spacing.js';
import { MarkdownBody } from './markdown-body.js';
import { type MarkdownHeading, renameHeading } from './markdown-heading.js';

/** A heading with all that follows it, up to the next heading of the same or a higher level. */
export class MarkdownSection implements Node {
  readonly kind = 'section';
  readonly name: string;
  readonly level: number;
  readonly children: Node[] = [];
  /** Where its last line that is not blank ends. The parser sets this when it closes the section. */
  end: number;
  #body: Body | undefined;

  constructor(
    private readonly source: Source,
    readonly heading: MarkdownHeading,
  ) {
    this.name = heading.name;
    this.level = heading.level;
    this.end = heading.end;
  }

  get outer(): Range {
    return { start: this.heading.start, end: this.end };
  }

  get content(): Range {
    return { start: this.heading.end, end: this.end };
  }

  get body(): Body {
    this.#body ??= new MarkdownBody(this.source, this.content, this.children);
    return this.#body;
  }

  setContent(text: string): Splice[] {
    const { source, content } = this;
    const lines = withoutTrailingBlankLines(text);
    const needsGap = lines !== '' && swallowsHeading(source, withFinalNewline(lines), content.end);
    return replaceLines(source, content, needsGap ? `${withFinalNewline(lines)}\n` : lines);
  }

  rename(name: string): Splice[] {
    return renameHeading(this.source, this.heading, name);
  }
}
