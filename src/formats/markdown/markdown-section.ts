import { replaceLines, withFinalNewline, withoutTrailingBlankLines } from '../core/line-edits.js';
import type { Body } from '../core/node.js';
import type { Source } from '../core/source.js';
import type { Splice } from '../core/splice.js';
import { SectionNode } from '../flat/section-node.js';
import { swallowsHeading } from './block-spacing.js';
import { MarkdownBody } from './markdown-body.js';
import { type MarkdownHeading, renameHeading } from './markdown-heading.js';

export class MarkdownSection extends SectionNode {
  #body: Body | undefined;

  constructor(
    source: Source,
    readonly heading: MarkdownHeading,
  ) {
    super(source, heading.name, heading.level, heading);
  }

  get body(): Body {
    this.#body ??= new MarkdownBody(this.source, this.content, this.contents.children);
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
