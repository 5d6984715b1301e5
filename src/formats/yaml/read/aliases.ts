import { bisect } from '../../../bisect.js';
import { quote, WikiError } from '../../../errors.js';
import type { Source } from '../../core/source.js';
import type { Value } from '../syntax/tree.js';
import type { Document } from './parse-yaml.js';

/* An edit can make an alias refer to another anchor without touching it. These functions detect that. */

function* valuesIn(value: Value): Generator<Value> {
  const pending = [value];
  for (let next = pending.pop(); next; next = pending.pop()) {
    yield next;
    for (const member of next.members.toReversed()) pending.push(member.value);
  }
}

const nameAt = (source: Source, start: number, end: number): string => source.text.slice(start + 1, end);

export const anchorNamesIn = (source: Source, value: Value): string[] =>
  [...valuesIn(value)].flatMap(({ anchor }) => (anchor ? [nameAt(source, anchor.start, anchor.end)] : []));

const anchorsByRoot = new WeakMap<Value, Map<string, Value[]>>();

/** The values that have an anchor of this name, in the same one of a file's documents as `near`. */
function anchoredAs({ source, root, anchored }: Document, name: string, near: Value): readonly Value[] {
  const documents = root.style === 'stream' ? root.members : [];
  const position = bisect(documents.length, (index) => (documents[index]?.end ?? 0) < near.start);
  const own = documents[position];
  const top = own?.value ?? root;
  let anchors = anchorsByRoot.get(top);
  if (!anchors) {
    anchors = new Map();
    const countBefore = (offset: number): number =>
      bisect(anchored.length, (at) => (anchored[at] as Value).start < offset);
    for (const value of own ? anchored.slice(countBefore(own.start), countBefore(own.end + 1)) : anchored) {
      if (!value.anchor) continue;
      const anchorName = nameAt(source, value.anchor.start, value.anchor.end);
      const namesakes = anchors.get(anchorName) ?? [];
      namesakes.push(value);
      anchors.set(anchorName, namesakes);
    }
    anchorsByRoot.set(top, anchors);
  }
  return anchors.get(name) ?? [];
}

/** For each alias inside a value: its name, and which of the anchors of that name it refers to. */
export function aliasTargetsIn(document: Document, value: Value): string[] {
  if (!document.hasAliases || !document.source.slice(value).includes('*')) return [];
  return [...valuesIn(value)].flatMap((alias) => {
    if (!alias.target) return [];
    const name = nameAt(document.source, alias.start, alias.end);
    const namesakes = anchoredAs(document, name, alias);
    const above = bisect(namesakes.length, (at) => (namesakes[at] as Value).start < alias.start);
    return [`${name} ${above}/${namesakes.length}`];
  });
}

/**
 * Refuses to move anchors whose names others have too, as aliases could then come to mean another value.
 * @param own how often the moving anchors are in the document themselves: 1, or 0 if they come from elsewhere
 */
export function requireSoleAnchors(document: Document, names: readonly string[], near: Value, own: 0 | 1): void {
  // Each of several documents has its own anchors.
  if (near.style === 'stream') return;
  const taken = names.find((name) => anchoredAs(document, name, near).length > own);
  if (taken === undefined) return;
  const detail = `The value has the anchor ${quote(`&${taken}`)}, and so has another in the document. Rename one of them first.`;
  throw new WikiError('unrepresentable', detail);
}
