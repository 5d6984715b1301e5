import { type Data, scalarText } from '../../core/data.js';
import type { NewChild } from '../../core/node.js';
import type { Source } from '../../core/source.js';
import { insertAt, type Range, replace, type Splice } from '../../core/splice.js';
import { type MemberEdits, toRuns } from '../../structured/changes.js';
import { blockMembers, bracePaddingOf, printChild, printCollection } from '../print/new-members.js';
import { type PrintedValue, printKey, printString, printText } from '../print/print-scalar.js';
import { inline, memberTarget, type PrintTarget, printFlow, printValue } from '../print/print-value.js';
import type { Document } from '../read/parse-yaml.js';
import { clearanceAt, textStyleOf } from '../syntax/block-scalars.js';
import type { Value, YamlMember } from '../syntax/tree.js';
import { dropUnfitTag, overwrite } from './overwrite.js';
import { spliceBlock, spliceStream, tooFewDocuments } from './splice-block.js';
import { spliceFlow } from './splice-flow.js';

/**
 * Describes the place of a value, so that another can be printed there.
 * @param extent the text to be replaced, if that is more than the value
 */
export function printTargetOf({ source, layout }: Document, value: Value, extent: Range = value): PrintTarget {
  const { slot, style, after } = value;
  if (slot.kind === 'flow') return { ...slot, layout, clearance: 0 };
  // When the lines of a block collection go, the comments and blank lines above them follow the new value too.
  const above =
    style === 'block' && after !== undefined ? clearanceAt(source, after, source.lineStart(extent.start)) : 0;
  const clearance = Math.max(above, clearanceAt(source, extent.end));
  return { ...slot, layout, clearance, isUnended: !source.text.includes('\n', extent.end) };
}

/** Writes a whole new value in place of an old one. */
export function replaceValue(document: Document, value: Value, child: NewChild & { data: Data }): Splice[] {
  if (value.style === 'stream') throw tooFewDocuments();
  const { source } = document;
  const bringsText = child.original ?? child.members;
  const written = bringsText
    ? printChild(document, child, printTargetOf(document, value))
    : printLike(document, value, child.data);
  return [...dropUnfitTag(source, value, child.data), ...overwrite(source, value, written)];
}

/** Turns an alias of a record into a record that inherits from the same anchor, and has these keys of its own. */
export function extendAlias(document: Document, alias: Value, children: readonly NewChild[]): Splice[] {
  const { source } = document;
  const merge: NewChild = {
    kind: 'field',
    name: '<<',
    data: null,
    original: { format: 'yaml', outer: `<<: ${source.slice(alias)}\n` },
  };
  return overwrite(source, alias, printCollection(document, [merge, ...children], printTargetOf(document, alias)));
}

export function renameKey(source: Source, member: YamlMember, name: string): Splice {
  const key = member.key as Range;
  const text = printKey(name, member.value.slot.kind === 'flow', source.slice(key));
  // Only a quoted key may have its value touch the colon.
  const touches = /^:[^\s,[\]{}]/.test(source.text.slice(key.end, key.end + 2)) && !/["']$/.test(text);
  return replace(key, touches ? JSON.stringify(name) : text);
}

/** Prints data in the style of the value that it replaces, if that style can hold it. */
function printLike(document: Document, old: Value, data: Data): PrintedValue {
  const inFlow = old.slot.kind === 'flow';
  if (typeof data === 'string') {
    const style = textStyleOf(document.source, old);
    // Blank lines at the end of a `|+` scalar need the final newline that the page may lack.
    const needsFinalNewline = data.endsWith('\n\n') && old.end === document.source.text.length;
    const text = style && !needsFinalNewline && printText(data, style);
    if (text) return text;
    if (!data.includes('\n') || old.style === 'double') return inline(printString(data, inFlow, old));
  } else if (old.style === 'flow' && old.members.length > 0) {
    return inline(printFlow(data, inFlow, bracePaddingOf(document, old)));
  }
  return printValue(data, printTargetOf(document, old));
}

/**
 * Removes and adds members of a collection in any style.
 * @param inner the splices inside the members that stay, which go ahead of others at the same offset
 */
export function changeMembers(document: Document, value: Value, edits: MemberEdits, inner: Splice[] = []): Splice[] {
  const runs = toRuns(edits);
  const [first] = runs;
  if (!first) return inner;
  if (value.style === 'block') return inner.concat(runs.flatMap((run) => spliceBlock(document, value, run)));
  if (value.style === 'stream') {
    const count = runs.reduce((sum, run) => sum + run.children.length - (run.to - run.from), value.members.length);
    if (count < 2) throw tooFewDocuments();
    return inner.concat(runs.flatMap((run) => spliceStream(document, value, run)));
  }
  if (value.style === 'pair') {
    return [insertAt(value.start, '{'), ...inner, ...spliceFlow(document, value, runs), insertAt(value.end, '}')];
  }
  if (!becomesBlock(document, value, first.children)) return inner.concat(spliceFlow(document, value, runs));
  const place = memberTarget(printTargetOf(document, value), first.children[0]?.kind === 'row');
  return overwrite(document.source, value, { head: '', lines: blockMembers(document, first.children, place) });
}

/** An empty value, `{}` or `[]` gives way to a block collection, except that a list of words stays in brackets. */
function becomesBlock({ source }: Document, value: Value, children: readonly NewChild[]): boolean {
  if (value.style !== 'flow') return true;
  if (value.members.length > 0 || value.slot.kind === 'flow' || source.slice(value).includes('#')) return false;
  const isWord = (child: NewChild): boolean => {
    const text = 'data' in child ? scalarText(child.data) : child.content;
    return text !== undefined && !child.original && /^[^\n,:[\]{}|>-]+$|^-\d+$/.test(text);
  };
  return value.shape === 'record' || !children.every(isWord);
}
