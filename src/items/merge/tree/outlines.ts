import type { Body, Node } from '../../../formats/core/node.js';
import { NodePath } from '../../model/node-path.js';
import { alignTexts, none } from '../core/align.js';
import { branches, type Sides } from '../core/sides.js';

/*
 * A section is merged with the one that has its heading under the same parent. That fails for text
 * that has another parent on one side, so a page of prose can be divided in two other ways.
 */

/** A way to divide a page into items. */
export interface PageDivision {
  divide(root: NodePath): NodePath;
  /** Whether it is worth trying, and safe to try, on these sides. */
  suits(roots: Sides<NodePath>): boolean;
  /** How many items of one name a merged section may have, though neither side has that many there. */
  readonly spareItems: number;
}

/** Each section ends at the next heading of any level, so it can be moved under another. */
const sideBySide: PageDivision = {
  divide(root) {
    const own = (item: NodePath): Node[] =>
      [...item.children()].map(({ node }) => node).filter(({ kind }) => kind !== 'section');
    const sections = sectionsIn(root).map((section, index, all) => {
      const { source, node } = section;
      let end = Math.min(node.outer.end, all[index + 1]?.node.outer.start ?? Infinity);
      // The blank lines above the next heading stand between the sections.
      while (end > node.content.start && source.text.slice(source.lineStart(end - 1), end).trim() === '') {
        end = source.lineStart(end - 1);
      }
      return withChildren(node, section.body, own(section), end);
    });
    return rootWith(root, [...own(root), ...sections]);
  },
  suits: (roots) => branches.some((branch) => headingsOf(roots[branch]).join() !== headingsOf(roots.base).join()),
  spareItems: 0,
};

/** Headings are lines like any other, so a new one can split a section. */
const flat: PageDivision = {
  divide: (root) =>
    rootWith(
      root,
      root.scope.members.map(({ node }) => node).filter(({ kind }) => kind !== 'section'),
    ),
  // Text that is added to a section would be left behind if that section were moved or removed.
  suits(roots) {
    const names = (root: NodePath): string[] => sectionsIn(root).map(({ node }) => node.name);
    const old = names(roots.base);
    const keepsAll = (root: NodePath): boolean => alignTexts(names(root), old).every((index) => index !== none);
    return sideBySide.suits(roots) && keepsAll(roots.ours) && keepsAll(roots.theirs);
  },
  spareItems: 1,
};

export const otherOutlines: readonly PageDivision[] = [sideBySide, flat];

/** Whether every named item of a merged page is in a section in which one of the sides has it. */
export function keepsParents({ spareItems }: PageDivision, roots: Sides<NodePath>, merged: NodePath): boolean {
  const count = (root: NodePath): Map<string, number> => {
    const counts = new Map<string, number>();
    for (const { node, parent } of root.scope.members) {
      if (!node.name) continue;
      const place = JSON.stringify([parent?.parent ? parent.node.name : '', node.kind, node.name]);
      counts.set(place, (counts.get(place) ?? 0) + 1);
    }
    return counts;
  };
  const [ours, theirs] = [count(roots.ours), count(roots.theirs)];
  return [...count(merged)].every(
    ([place, total]) => total <= Math.max(ours.get(place) ?? 0, theirs.get(place) ?? 0, spareItems),
  );
}

const sectionsIn = (root: NodePath): NodePath[] => root.scope.members.filter(({ node }) => node.kind === 'section');

const headingsOf = (root: NodePath): string[] => sectionsIn(root).map(({ node }) => `${node.level} ${node.name}`);

const rootWith = (root: NodePath, children: Node[]): NodePath =>
  new NodePath(root.snapshot, withChildren(root.node, root.body, children, root.node.outer.end), undefined, 0);

/** A node that is the given one, but for its children and its end. It is only read, never edited. */
function withChildren(node: Node, body: Body, children: Node[], end: number): Node {
  const overlay = <T extends object>(target: T, changes: Partial<T>): T =>
    new Proxy({} as T, { get: (_, key) => Reflect.get(key in changes ? changes : target, key) });
  return overlay(node, {
    outer: { start: node.outer.start, end },
    content: { start: Math.min(node.content.start, end), end },
    body: overlay(body, { children, data: () => body.data() }),
  });
}
