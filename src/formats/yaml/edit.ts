import { type Data, type DataRecord, getKey, holds, isRecord, scalarText } from '../data.js';
import type { NewChild } from '../node.js';
import { insertAt, type Range, type Splice } from '../splice.js';
import { type Changes, diffMembers, type Turnover, toRuns } from '../structured/changes.js';
import { spliceBlock, spliceStream, tooFewDocuments } from './block.js';
import { spliceFlow } from './flow.js';
import { blockMembers, paddingOf } from './new-members.js';
import { dropUnfitTag, overwrite } from './overwrite.js';
import type { Document } from './parse.js';
import { inline, memberPlace, type Place, printFlow, printValue } from './print.js';
import { printString, printText, type Written } from './scalars.js';
import { clearanceAt, textStyleOf } from './text.js';
import { type Entry, entriesOf, inheritedNames, type Value } from './tree.js';

/** What values are being set to in this edit. An alias of one that is to get the same value can stay an alias. */
type Plan = Map<Value, Data>;

/** @param extent the text that goes, if that is more than the value */
export function placeOf({ source, layout }: Document, value: Value, extent: Range = value): Place {
  const { slot, style, after } = value;
  if (slot.kind === 'flow') return { ...slot, layout, clearance: 0 };
  // When the lines of a block collection go, the comments and blank lines above them follow the new value too.
  const above =
    style === 'block' && after !== undefined ? clearanceAt(source, after, source.lineStart(extent.start)) : 0;
  const clearance = Math.max(above, clearanceAt(source, extent.end));
  return { ...slot, layout, clearance, isUnended: !source.text.includes('\n', extent.end) };
}

export function setValue(document: Document, value: Value, stored: Data, wanted: Data, plan: Plan): Splice[] {
  if (value.target && holds(plan.get(value.target), wanted)) return [];
  plan.set(value, wanted);
  const entries = value.target ? undefined : entriesOf(value);
  const changes = entries && diffMembers(entries, stored, wanted);
  if (!changes) return replaceValue(document, value, wanted);

  const inner = changes.changed
    .map((change) => ({ ...change, entry: entries[change.index] as Entry }))
    .filter(({ entry }) => !entry.inherited)
    .flatMap((it) => setValue(document, it.entry.member.value, it.stored, it.wanted, plan));
  const hasMerge = isRecord(wanted) && value.members.some((member) => member.merges);
  return changeMembers(document, value, hasMerge ? withMerges(value, entries, changes, wanted, plan) : changes, inner);
}

/**
 * The changes to the members of a record that has a `<<`. An inherited key changes by being overridden. It can only
 * go if the `<<` does, and then the other inherited keys are written out.
 */
function withMerges(value: Value, entries: Entry[], changes: Changes, wanted: DataRecord, plan: Plan): Turnover {
  const { members } = value;
  const isGone = (name: string): boolean => getKey(wanted, name) === undefined;
  const dissolves = [...inheritedNames(value)].some(isGone);
  const changed = new Set(changes.changed.map(({ index }) => entries[index]));
  const overrides = entries.flatMap((entry): NewChild[] => {
    const data = getKey(wanted, entry.name);
    if (!entry.inherited || data === undefined) return [];
    const differs = changed.has(entry) && !holds(plan.get(entry.member.value), data);
    return dissolves || differs ? [{ kind: 'field', name: entry.name, data }] : [];
  });
  return {
    removed: members.flatMap((member, index) => ((member.merges ? dissolves : isGone(member.name)) ? [index] : [])),
    inserted: [
      { index: members.length, children: overrides },
      ...changes.inserted.map((it) => ({ ...it, index: members.length })),
    ],
  };
}

function replaceValue(document: Document, value: Value, wanted: Data): Splice[] {
  if (value.style === 'stream') throw tooFewDocuments();
  const { source } = document;
  return [...dropUnfitTag(source, value, wanted), ...overwrite(source, value, printLike(document, value, wanted))];
}

/** Data in the style of the value that it replaces, where that can hold it. */
function printLike(document: Document, old: Value, data: Data): Written {
  const inFlow = old.slot.kind === 'flow';
  if (typeof data === 'string') {
    const style = textStyleOf(document.source, old);
    // Blank lines at the end of a `|+` scalar need the final newline that the page may lack.
    const text = style && !(data.endsWith('\n\n') && old.end === document.source.text.length) && printText(data, style);
    if (text) return text;
    if (!data.includes('\n') || old.style === 'double') return inline(printString(data, inFlow, old));
  } else if (old.style === 'flow' && old.members.length > 0) {
    return inline(printFlow(data, inFlow, paddingOf(document, old)));
  }
  return printValue(data, placeOf(document, old));
}

/** @param inner the splices inside the members that stay, which must land ahead of those at the same offset */
export function changeMembers(document: Document, value: Value, turnover: Turnover, inner: Splice[] = []): Splice[] {
  const runs = toRuns(turnover);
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
  const place = memberPlace(placeOf(document, value), first.children[0]?.kind === 'row');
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
