import { branches, mapSides, prevailing, type Sides } from '../core/sides.js';
import { type ChildElement, elementsFor, isChild, isDispute, type MergeStep, type TextElement } from './elements.js';
import type { Cause } from './pieces.js';

/** The order of the children that all three sides have. */
export class SharedOrder {
  readonly #orders: Sides<ChildElement[]>;
  readonly #texts: Sides<string>;

  constructor(sides: Sides<readonly TextElement[]>, isShared: (id: number) => boolean) {
    this.#orders = mapSides(sides, (elements) => elements.filter(isChild).filter(({ id }) => isShared(id)));
    this.#texts = mapSides(this.#orders, (order) => order.map(({ id }) => id).join());
  }

  get isChanged(): boolean {
    return branches.some((branch) => this.#texts[branch] !== this.#texts.base);
  }

  /**
   * Makes sure that merged steps have the order that the sides ask for. Where both changed it, each
   * one's moves must have survived the other's, or all the steps are in dispute.
   * @param isContested whether the sides moved one child to two places
   */
  enforce(steps: MergeStep[], isContested: boolean, cause: () => Cause): MergeStep[] {
    if (!this.isChanged) return steps;
    const branch = prevailing(this.#texts);
    if (branch) return reseat(steps, this.#orders[branch]);

    const before = positionsIn(this.#orders.base);
    const keepsMoves = branches.every((side) => {
      const after = positionsIn(elementsFor(side, steps));
      return this.#orders[side].every(({ id }, index, order) => {
        const next = order[index + 1]?.id;
        const isAhead = (positions: Map<number, number>): boolean =>
          (positions.get(id) as number) < (positions.get(next as number) as number);
        return next === undefined || isAhead(before) || isAhead(after);
      });
    });
    if (keepsMoves && !isContested) return steps;
    const ours = reseat(elementsFor('ours', steps), this.#orders.ours);
    const theirs = reseat(elementsFor('theirs', steps), this.#orders.theirs);
    return [{ ours, theirs, cause: cause() }];
  }
}

function positionsIn(steps: readonly MergeStep[]): Map<number, number> {
  const positions = new Map<number, number>();
  for (const [index, step] of steps.entries()) if (!isDispute(step) && isChild(step)) positions.set(step.id, index);
  return positions;
}

/** Puts the children of `order` in that order, in the places that they take up between them. */
function reseat<T extends MergeStep>(steps: readonly T[], order: readonly ChildElement[]): (T | ChildElement)[] {
  const positions = positionsIn(steps);
  const seated = order.filter(({ id }) => positions.has(id));
  const seats = new Set(seated.map(({ id }) => positions.get(id)));
  let next = 0;
  return steps.map((step, index) => (seats.has(index) ? (seated[next++] as ChildElement) : step));
}
