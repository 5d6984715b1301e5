import { hasCode } from '../../errors.js';
import type { Item } from '../../items/index.js';
import { anchorId } from '../../render/core/item-urls.js';
import type { AnchorReference } from '../../render/core/renderer.js';
import { pageResource } from '../../resource/resource.js';
import { parsePath, type Segment } from '../../resource/segment.js';
import { pagePatternIn } from '../../tables/index.js';
import { pageReferences } from '../page-references.js';
import type { Mention } from './mentions.js';
import { holderAt } from './positions.js';
import type { WikiView } from './wiki-view.js';

/** Where a mention leads. */
export interface LinkDestination {
  readonly page: string;
  /** The innermost item that it reaches, or that holds its anchor. It is absent if the page does not exist. */
  readonly item: Item | undefined;
  readonly path: readonly Segment[];
  /** The item that each step of the path reaches. The list ends early at a step that is broken or a wildcard. */
  readonly steps: readonly Item[];
  /** Whether the whole path leads to an item or an anchor. */
  readonly isComplete: boolean;
}

/**
 * Follows a mention that is not a pattern. The answer is undefined for a link to a folder.
 * @throws WikiError `ambiguous` if a link fits several pages, or what reading its page throws
 */
export async function destinationOf(mention: Mention, view: WikiView): Promise<LinkDestination | undefined> {
  const target = mention.link ? await mention.link.resolve(view.wiki) : { page: mention.target, path: '' };
  if (!target) return undefined;
  const { page, path, root } = await view.wiki.locate(target.page, mention.page.pageName);
  if (!root) return { page, item: undefined, path, steps: [], isComplete: false };
  if (target.path === '') return followPath(root, path, mention);

  const reached = followPath(root, [...path, ...readablePath(target.path)], mention);
  if (reached.isComplete) return reached;
  const anchor = anchorsOf(root, view).find(({ id }) => id === anchorId(target.path));
  return anchor ? { ...reached, item: holderAt(root, anchor.range.start), steps: [], isComplete: true } : reached;
}

/** Where a pattern leads on each of these pages that it matches, or undefined if the mention is no pattern. */
export async function patternDestinations(
  mention: Mention,
  pages: readonly string[],
  { wiki }: WikiView,
): Promise<LinkDestination[] | undefined> {
  const pattern = mention.type === 'table' ? await pagePatternIn(mention.target, wiki) : undefined;
  if (!pattern) return undefined;
  const path = readablePath(mention.target.split('#')[1] ?? '');
  const destinations: LinkDestination[] = [];
  for (const page of await pattern.matching(pages)) {
    const { root } = await wiki.locate(pageResource(page));
    if (root) destinations.push(followPath(root, path, mention));
  }
  return destinations;
}

/** A path with an empty step leads nowhere, but its link still leads to the page. */
function readablePath(text: string): Segment[] {
  try {
    return parsePath(text);
  } catch (error) {
    if (hasCode(error, 'bad_request')) return [{ type: 'name', name: text }];
    throw error;
  }
}

function followPath(root: Item, path: readonly Segment[], mention: Mention): LinkDestination {
  const steps: Item[] = [];
  for (const segment of path) {
    const next = takeStep(steps.at(-1) ?? root, segment, mention);
    if (!next) break;
    steps.push(next);
  }
  return { page: root.pageName, item: steps.at(-1) ?? root, path, steps, isComplete: steps.length === path.length };
}

/** Where a block has the name of its section, a table means the block, and a browser goes to the section. */
export function takeStep(from: Item, segment: Segment, { type }: Mention): Item | undefined {
  const found = from.lookUp([segment]);
  if (found || segment.kind || type === 'include') return found;
  const kinds = type === 'table' ? (['block'] as const) : (['section', 'block'] as const);
  return kinds.map((kind) => from.lookUp([{ ...segment, kind }])).find((item) => item);
}

const anchorsBySnapshot = new WeakMap<object, AnchorReference[]>();

export function anchorsOf(page: Item, { registry }: WikiView): AnchorReference[] {
  const anchors =
    anchorsBySnapshot.get(page.snapshot) ??
    [...pageReferences(page, registry)].filter((reference) => reference.type === 'anchor');
  anchorsBySnapshot.set(page.snapshot, anchors);
  return anchors;
}
