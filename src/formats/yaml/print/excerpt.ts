import { isNumeric } from '../../core/data.js';
import { withLf } from '../../core/source.js';
import { type Splice, spliceWithin } from '../../core/splice.js';
import { commentBeside, commentsAbove, tokensOf } from '../read/comments.js';
import type { Document } from '../read/parse-yaml.js';
import { columnOf, nextLine, pad } from '../syntax/lines.js';
import { foreignType } from '../syntax/scalar-types.js';
import { resolved, type Value, type YamlMember } from '../syntax/tree.js';

/*
 * An excerpt is the text of one member as a YAML document of its own, from which `MovedMember` writes the member in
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
  const end = splices.reduce(
    (most, splice) => Math.max(most, splice.end),
    isFlow ? member.end : nextLine(source, member.end),
  );
  const from = splices.reduce((least, splice) => Math.min(least, splice.start), start);
  // Splices are made as if the page had its final newline.
  const page = end > source.text.length ? `${source.text}\n` : source.text;
  const text = pad(isFlow ? 0 : columnOf(source, from)) + spliceWithin(page, { start: from, end }, splices);

  if (holder.style === 'stream') return withLf(source.text.startsWith('---', start) ? text : `---\n${text}`);
  const above = withCommentsAbove ? source.slice(commentsAbove(source, holder, index)) : '';
  if (!isFlow) return withLf(above + text);
  const [open, close] = holder.shape === 'record' ? '{}' : '[]';
  return withLf(`${open}\n${above} ${text}${commentBeside(source, member)}\n${close}\n`);
}

/** Counts the comments and tags of an excerpt, which its data does not show. */
export function countAnnotations(excerpt: string): number {
  if (!/[#!]/.test(excerpt)) return 0;
  return tokensOf(excerpt).filter(({ type }) => type === 'comment' || type === 'tag').length;
}

/**
 * Whether printing a member from its data would lose a tag, a template such as `{{ tag }}`, the
 * spelling of a number such as `0644`, or the type that YAML 1.1 gives to a bare `no` or a date.
 */
export function hasSpecialSpelling({ source }: Document, member: YamlMember): boolean {
  const value = resolved(member.value);
  const keyIsCollection = member.key !== undefined && /^[[{]/.test(source.slice(member.key));
  if (value.tag || keyIsCollection) return true;
  if (value.style !== 'plain') return false;
  const text = source.slice(value);
  if (isNumeric(value.scalar)) return text !== String(value.scalar);
  return typeof value.scalar === 'string' && foreignType(text) !== undefined;
}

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
