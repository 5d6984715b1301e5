import { WikiError } from '../../../errors.js';
import { type Data, holds, isRecord } from '../../core/data.js';
import { withFinalNewline } from '../../core/line-edits.js';
import type { NewChild } from '../../core/node.js';
import { withLf } from '../../core/source.js';
import { refuse } from '../../core/text-value.js';
import { parseToml } from '../read/parse-toml.js';
import { type TomlDocument, type TomlValue, tomlDataOf } from '../read/tree.js';

/** A value that is about to be written, with whatever text it brings. */
export interface Draft {
  /** Empty in a list. */
  readonly name: string;
  readonly data: Data;
  /** Its text, in a document of its own. */
  readonly stored?: StoredText;
  /** Set for a new collection that has stored text inside it. */
  readonly members?: readonly Draft[];
  /** The lines to put under its header, as the caller wrote them. */
  readonly lines?: string;
}

export interface StoredText {
  readonly document: TomlDocument;
  readonly value: TomlValue;
}

/** @param target the document that the child is to join */
export function draftOf(child: NewChild, target: TomlDocument): Draft {
  const { name, original, members } = child;
  if ('content' in child) {
    const isTable = /^\s*(?:#[^\n]*\n\s*)*(?:[\w-]+|"[^"\n]*"|'[^'\n]*')(?:[ \t]*=|\.[^\n=]*=)/.test(child.content);
    if (isTable) return { name, data: {}, lines: requireLines(child.content, target) };
    const stored = requireOneValue(child.content, target);
    return { name, data: tomlDataOf(stored.value), stored };
  }
  const stored = original?.format === 'toml' ? parseExcerpt(original.outer, target) : undefined;
  if (stored && holds(tomlDataOf(stored.value), child.data)) return { name, data: child.data, stored };
  return { name, data: child.data, members: members?.map((member) => draftOf(member, target)) };
}

export function draftMembersOf({ data, stored, members }: Draft): readonly Draft[] {
  if (stored) {
    const { document } = stored;
    return stored.value.members.map((value) => ({
      name: value.name,
      data: tomlDataOf(value),
      stored: { document, value },
    }));
  }
  if (members) return members;
  if (Array.isArray(data)) return data.map((element) => ({ name: '', data: element }));
  return isRecord(data) ? Object.entries(data).map(([name, member]) => ({ name, data: member })) : [];
}

export function parseExcerpt(excerpt: string, target: TomlDocument): StoredText {
  const source = target.source.withText(excerpt);
  const document = parseToml(source, source.whole, target.version);
  if ('code' in document) throw refuse(`This text is not valid in TOML ${target.version}. ${document.detail}`);
  return { document: { ...document, isExcerpt: true }, value: document.root.members[0] as TomlValue };
}

/** Reads content that is to stand after an equals sign. */
export function requireOneValue(content: string, target: TomlDocument): StoredText {
  const text = withLf(content).trim();
  const source = target.source.withText(`key = ${text}`);
  const document = parseToml(source, source.whole, target.version);
  const value = 'code' in document ? undefined : document.root.members[0];
  if (!('code' in document) && value?.text?.end === source.text.length) return { document, value };
  const cause = 'code' in document ? document.detail : 'More text follows the value.';
  const advice = 'A string needs its quotes. To have text quoted for you, send it as data.';
  throw new WikiError('invalid', `The content is not one value of TOML ${target.version}. ${cause} ${advice}`);
}

/** Checks content that is to stand under a header, and returns it as whole lines. */
export function requireLines(content: string, target: TomlDocument): string {
  const source = target.source.withText(withFinalNewline(withLf(content)));
  const document = parseToml(source, source.whole, '1.1');
  // Lines can be valid only in their place, as when they add to a row above. The page is checked later.
  if ('code' in document || document.version <= target.version) return source.text;
  throw refuse('This content needs TOML 1.1, which the readers of this TOML 1.0 file may not take.');
}
