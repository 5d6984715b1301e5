/* The texts that may take the place of a target, so that it leads where it did. The likeliest comes first. */

import { posix } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Item } from '../../items/index.js';
import { resourceOfPage } from '../../resource/resource.js';
import { parsePath, printSegment, type Segment } from '../../resource/segment.js';
import { anchorsOf, type LinkDestination, takeStep } from '../find/destination.js';
import type { Mention } from '../find/mentions.js';
import { percentDecoded } from '../find/name-words.js';
import { isSamePosition, pathTextOf } from '../find/positions.js';
import type { WikiView } from '../find/wiki-view.js';
import { pageSpellings, relativePath } from './page-spellings.js';

/** A mention as it was before a write, and what it has to lead to afterwards. */
export interface Intent {
  readonly mention: Mention;
  /** Undefined for a link to a folder. */
  readonly before: LinkDestination | undefined;
  readonly page: string;
  /** What has become of `before.item`. */
  readonly item: Item | undefined;
  /** What has become of each of `before.steps`. */
  readonly steps: readonly (Item | undefined)[];
}

/** The parts of a target. Joined in this order, they give its text. */
interface TargetParts {
  /** The `#` of `#Lab:Data`. */
  readonly lead: string;
  readonly name: string;
  /** The `?raw` of a URL. */
  readonly query: string;
  readonly separator: string;
  readonly path: string;
}

/** @param from the page that holds the mention after the write */
export function respell(intent: Intent, from: string, view: WikiView): string[] {
  const { mention, before } = intent;
  const isUrl = mention.link?.isUrl === true;
  const parts = splitTarget(mention.target, before?.path ?? [], isUrl);
  const names = nameSpellings(intent, parts.name, from, isUrl);
  const paths = [...new Set([...pathSpellings(intent, parts.path, isUrl, view), parts.path])];
  const spellings = names.flatMap((name) => {
    // `#:Name` and `:Name` are for the page itself. With a name in front, they would mean something else.
    const separator = parts.name === '' && name !== '' ? '#' : parts.separator;
    return paths.map((path) => parts.lead + name + parts.query + separator + path);
  });
  return [...new Set(spellings)];
}

function splitTarget(text: string, path: readonly Segment[], isUrl: boolean): TargetParts {
  const hash = text.indexOf('#');
  const mayHaveColonForm = !isUrl && path.length > 0 && hash <= 0;
  for (const { index: colon } of mayHaveColonForm ? text.matchAll(/:/g) : []) {
    const rest = text.slice(colon + 1);
    if (rest.split('/').includes('') || !isDeepStrictEqual(parsePath(rest), path)) continue;
    const name = text.slice(hash + 1, colon);
    if (name === '') return { lead: '', name, query: '', separator: text.slice(0, colon + 1), path: rest };
    return { lead: hash === 0 ? '#' : '', name, query: '', separator: ':', path: rest };
  }
  const head = hash < 0 ? text : text.slice(0, hash);
  const name = isUrl ? (head.split('?', 1)[0] as string) : head;
  // In `Note#Heading#Subheading`, only the last heading counts.
  const pathStart = hash < 0 ? text.length : text.lastIndexOf('#') + 1;
  const separator = text.slice(head.length, pathStart);
  return { lead: '', name, query: head.slice(name.length), separator, path: text.slice(pathStart) };
}

function nameSpellings({ mention, before, page }: Intent, written: string, from: string, isUrl: boolean): string[] {
  const oldFrom = mention.page.pageName;
  const decoded = isUrl ? percentDecoded(written) : written;
  const encode = (name: string): string[] => {
    if (name === decoded) return [written];
    return isUrl ? [urlEncoded(name, written)] : [resourceOfPage(name), name];
  };
  if (!before) {
    if (written.startsWith('/')) return [written];
    const path = relativePath({ page: posix.join(posix.dirname(oldFrom), decoded), from }) || '.';
    return [...encode(written.endsWith('/') ? `${path}/` : path), written];
  }
  const { sameForm, others } = pageSpellings(decoded, { page: before.page, from: oldFrom }, { page, from }, isUrl);
  // tbitems finds a page also in other folders than the one that a URL says, but other programs do not.
  const preferred = isUrl ? [...sameForm, decoded] : [decoded, ...sameForm];
  return [...new Set([...preferred, ...others].flatMap(encode))];
}

/** Encodes what would end a URL or change its meaning. Other letters are encoded only if the old text had them so. */
function urlEncoded(text: string, old: string): string {
  const special = /%[89a-f][\da-f]/i.test(old) ? /[^\w./=~-]/gu : /[\s\p{Cc}"#%&'():<>?[\\\]^`|]/gu;
  return text.replace(special, (character) => {
    if (character === ' ' && old.includes(' ')) return character;
    return Buffer.from(character).toString('hex').toUpperCase().replace(/../g, '%$&');
  });
}

function pathSpellings(intent: Intent, written: string, isUrl: boolean, view: WikiView): string[] {
  const { mention, before, item } = intent;
  if (!before?.item || !item || before.path.length === 0) return [];
  const decoded = isUrl ? percentDecoded(written) : written;
  const isAnchor = before.isComplete && before.steps.length < before.path.length;
  const spellings = isAnchor ? [decoded] : [stepByStep(intent, before, decoded.split('/'))];

  // A heading may be named by the anchor that its markup gives it.
  const anchorOf = ({ page, node }: Item): string | undefined =>
    anchorsOf(page, view).find(({ range }) => range.start === node.outer.start)?.id;
  const usesAnchor =
    mention.link && item.kind === 'section' && (isUrl || isAnchor) && anchorOf(before.item) === decoded;
  const anchor = usesAnchor ? anchorOf(item) : undefined;
  if (anchor !== undefined) spellings.unshift(anchor);
  if (before.isComplete && (!isAnchor || usesAnchor)) spellings.push(pathTextOf(item));
  return spellings.map((path) => {
    if (path === decoded) return written;
    return isUrl ? urlEncoded(path, written) : path;
  });
}

/** The path with each step as it was written, except for those that no longer lead to their item. */
function stepByStep({ mention, item, steps }: Intent, before: LinkDestination, written: readonly string[]): string {
  let path: string[] = [];
  let parent = (item as Item).page as Item;
  for (const [depth, step] of steps.entries()) {
    if (!step || step.pageName !== parent.pageName) continue;
    const from = parent;
    const leadsThere = (text: string): boolean => {
      const found = text === '' ? undefined : takeStep(from, parsePath(text)[0] as Segment, mention);
      return found !== undefined && isSamePosition(found.position, step.position);
    };
    const canonical = pathTextOf(step).split('/');
    const inOldForm = stepInForm(before.path[depth] as Segment, before.steps[depth] as Item, step);
    const text = [written[depth] ?? '', inOldForm, canonical.at(-1) ?? ''].find(leadsThere);
    path = text === undefined ? canonical : [...path, text];
    parent = step;
  }
  return [...path, ...written.slice(steps.length)].join('/');
}

/** The step to an item in the form that the step to its former self had: a position, a key, a name or an id. */
function stepInForm(segment: Segment, old: Item, item: Item): string {
  if (item.kind !== 'row') {
    const isName = segment.type === 'name' && segment.name === old.name;
    return printSegment({ type: 'name', kind: segment.kind, name: isName ? item.name : item.id });
  }
  if (segment.type !== 'key') return printSegment({ type: 'position', kind: segment.kind, index: Number(item.id) });
  const cell = old.lookUp([{ type: 'name', name: segment.column }])?.position.indexes.at(-1);
  return printSegment({ ...segment, column: item.child(cell ?? -1)?.name ?? segment.column });
}
