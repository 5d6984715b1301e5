import { withLf } from '../core/source.js';
import { type Splice, spliceWithin } from '../core/splice.js';
import { commentBeside, commentsAbove, tokensOf } from './comments.js';
import { columnOf, nextLine, pad } from './lines.js';
import type { Document } from './parse.js';
import type { Value, YamlMember } from './tree.js';

/*
 * An excerpt is the text of one member as a YAML document of its own, from which `moved.ts` writes the member in
 * another place. It is a block collection or a flow collection with that one member, or a document after its `---`.
 */

interface Options {
  /** Changes to make inside the member. */
  readonly splices?: readonly Splice[];
  readonly withCommentsAbove: boolean;
}

export function excerptOf({ source }: Document, holder: Value, index: number, options: Options): string {
  const { splices = [], withCommentsAbove } = options;
  const member = holder.members[index] as YamlMember;
  const { start } = member;
  const isFlow = member.value.slot.kind === 'flow';
  const end = splices.reduce((most, it) => Math.max(most, it.end), isFlow ? member.end : nextLine(source, member.end));
  const from = splices.reduce((least, it) => Math.min(least, it.start), start);
  // Splices are made as if the page had its final newline.
  const page = end > source.text.length ? `${source.text}\n` : source.text;
  const text = pad(isFlow ? 0 : columnOf(source, from)) + spliceWithin(page, { start: from, end }, splices);

  if (holder.style === 'stream') return withLf(source.text.startsWith('---', start) ? text : `---\n${text}`);
  const above = withCommentsAbove ? source.slice(commentsAbove(source, holder, index)) : '';
  if (!isFlow) return withLf(above + text);
  const [open, close] = holder.shape === 'record' ? '{}' : '[]';
  return withLf(`${open}\n${above} ${text}${commentBeside(source, member)}\n${close}\n`);
}

/** Whether an excerpt has anything that its data does not show, other than spelling. */
export const isAnnotated = (excerpt: string): boolean =>
  /[#!]/.test(excerpt) && tokensOf(excerpt).some(({ type }) => type === 'comment' || type === 'tag');

/** A copy has no anchors: PyYAML refuses a second one of a name, and later aliases would follow the copy. */
export function withoutAnchors(excerpt: string): string {
  if (!excerpt.includes('&')) return excerpt;
  const tokens = tokensOf(excerpt);
  const dropped = new Set<number>();
  for (const [at, { type }] of tokens.entries()) {
    if (type !== 'anchor') continue;
    const space = [at + 1, at - 1].find((index) => tokens[index]?.type === 'space');
    dropped.add(at).add(space ?? at);
  }
  return tokens.map(({ text }, at) => (dropped.has(at) ? '' : text)).join('');
}
