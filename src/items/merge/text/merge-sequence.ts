import { type Branch, branches, mapBranches, mapSides, otherBranch, type Sides } from '../core/sides.js';
import { isBlankLine, isChild, isWrittenLine, keyOf, type MergeStep, type TextElement } from './elements.js';
import { SharedOrder } from './order.js';
import type { Cause } from './pieces.js';
import { changedRegions, type Region, type SideHunk } from './regions.js';
import { weave } from './weave.js';

/** What a merge of elements has to ask about the item that they make up. */
export interface SequenceRules {
  /** Whether the lines are prose. Otherwise they are comments, each on the child below it. */
  readonly isProse: boolean;
  /** Whether a side changed a child of the base. */
  hasChanged(id: number, branch: Branch): boolean;
  /** Whether a line stood inside a child of the base, as a comment may inside a value of several lines. */
  heldLine?(id: number, line: string): boolean;
  /** @param id the child that is concerned, if it is not the item as a whole */
  cause(detail: string, id?: number): Cause;
}

/** Decides which lines and children a merged item has, and in which order. What is in a child is left to the caller. */
export function mergeSequence(sides: Sides<readonly TextElement[]>, rules: SequenceRules): MergeStep[] {
  const keys = mapSides(sides, (elements) => elements.map(keyOf));
  const regions = changedRegions(keys);
  return regions.length === 0 ? [...sides.base] : new SequenceMerge(sides, regions, rules).steps();
}

class SequenceMerge {
  /** Where each side has each child. */
  readonly #positions: Sides<Map<number, number>>;
  /** The children that a side added, or moved from their places. */
  readonly #placed = mapBranches(() => new Set<number>());
  /** The lines that a side added, by their positions in it. */
  readonly #newLines = mapBranches(() => new Set<number>());
  readonly #order: SharedOrder;
  #isOrderContested = false;

  constructor(
    private readonly sides: Sides<readonly TextElement[]>,
    private readonly regions: readonly Region[],
    private readonly rules: SequenceRules,
  ) {
    this.#positions = mapSides(sides, (elements) => {
      const positions = new Map<number, number>();
      for (const [index, { id }] of elements.entries()) if (id !== undefined) positions.set(id, index);
      return positions;
    });
    for (const { branch, added } of regions.flatMap(({ hunks }) => hunks)) {
      for (const index of added) {
        const { id } = sides[branch][index] as TextElement;
        if (id === undefined) this.#newLines[branch].add(index);
        else this.#placed[branch].add(id);
      }
    }
    const { base, ours, theirs } = this.#positions;
    this.#order = new SharedOrder(sides, (id) => base.has(id) && ours.has(id) && theirs.has(id));
  }

  steps(): MergeStep[] {
    const runs: (readonly MergeStep[])[] = [];
    let done = 0;
    for (const region of this.regions.flatMap((whole) => this.#lineByLine(whole))) {
      runs.push(this.sides.base.slice(done, region.start), this.#mergeRegion(region));
      done = region.end;
    }
    runs.push(this.sides.base.slice(done));
    const cause = (): Cause => this.rules.cause('The two sides put its items in different orders.');
    return this.#order.enforce(runs.flat(), this.#isOrderContested, cause);
  }

  /**
   * Where both sides replaced lines by as many others, each line is a region, so that a conflict takes in no more than
   * it must.
   */
  #lineByLine(region: Region): Region[] {
    const { start, end, hunks } = region;
    const isLineForLine = (hunk: SideHunk): boolean =>
      hunk.added.length === hunk.end - hunk.start && !this.#addedBy(hunk).some(isChild);
    if (hunks.length < 2 || !hunks.every(isLineForLine) || this.sides.base.slice(start, end).some(isChild))
      return [region];
    const lines = Array.from(
      { length: end - start },
      (_, offset): Region => ({ start: start + offset, end: start + offset + 1, hunks: [] }),
    );
    for (const hunk of hunks) {
      for (const [offset, index] of hunk.added.entries()) {
        const line = lines[hunk.start + offset - start] as Region;
        line.hunks.push({ branch: hunk.branch, start: line.start, end: line.end, added: [index] });
      }
    }
    return lines;
  }

  #mergeRegion(region: Region): MergeStep[] {
    const hunks = mapBranches((branch) => region.hunks.filter((hunk) => hunk.branch === branch));
    const added = mapBranches((branch) => hunks[branch].flatMap((hunk) => this.#addedBy(hunk)));
    const ourIds = new Set(added.ours.map(({ id }) => id));
    const doubts: MergeStep[] = [];
    const theirs = added.theirs.filter((element) => {
      // If both sides put a child in a new place, and the places are in different regions, our place wins.
      if (!isChild(element) || !this.#placed.ours.has(element.id) || ourIds.has(element.id)) return true;
      const isMoved = this.#positions.base.has(element.id);
      this.#isOrderContested ||= isMoved;
      if (isMoved ? !this.#order.isChanged : this.rules.isProse && !element.isNamed) {
        doubts.push({
          ours: [],
          theirs: [element],
          cause: this.rules.cause('The two sides put this in different places.', element.id),
        });
      }
      return false;
    });

    const woven = this.#overlaps(hunks, added) ? undefined : weave(added.ours, theirs, this.rules.isProse);
    if (!woven) {
      const versions = mapBranches((branch) => this.#versionOf(region, hunks[branch], branch));
      return [{ ...versions, cause: this.rules.cause('Both sides changed the same lines.') }];
    }
    const seen = new Set<number>();
    const arrivals = woven.flatMap((element): MergeStep[] => {
      if (!isChild(element)) return [element];
      if (seen.has(element.id)) return [];
      seen.add(element.id);
      return this.#removerOf(element) ? this.#settleRemoval(element) : [element];
    });
    const departures = this.sides.base
      .slice(region.start, region.end)
      .filter((element) => isChild(element) && !branches.some((branch) => this.#placed[branch].has(element.id)))
      .flatMap((element) => this.#settleRemoval(element));
    return [...arrivals, ...doubts, ...departures];
  }

  #addedBy({ branch, added }: SideHunk): TextElement[] {
    return added.map((index) => this.sides[branch][index] as TextElement);
  }

  /** The first side that removed a child of the base, if one did. */
  #removerOf({ id }: TextElement): Branch | undefined {
    if (id === undefined || !this.#positions.base.has(id)) return undefined;
    return branches.find((branch) => !this.#positions[branch].has(id));
  }

  /** Nothing is left of a removed child, unless the other side changed it or wrote a comment on it. */
  #settleRemoval(element: TextElement): MergeStep[] {
    const remover = this.#removerOf(element);
    if (!remover || !isChild(element)) return [];
    const keeper = otherBranch(remover);
    const position = this.#positions[keeper].get(element.id);
    if (position === undefined) return [];
    if (!this.#hasNewComment(keeper, position) && !this.rules.hasChanged(element.id, keeper)) return [];
    const cause = this.rules.cause('One side removed this, and the other changed it.', element.id);
    return [{ ours: [], theirs: [], [keeper]: [element], cause }];
  }

  /** Whether a side wrote a comment above its child at this position. */
  #hasNewComment(branch: Branch, position: number): boolean {
    const elements = this.sides[branch];
    const above = elements[position - 1];
    if (this.rules.isProse || !this.#newLines[branch].has(position - 1) || !above || !isWrittenLine(above))
      return false;
    let previous = position - 1;
    while (previous >= 0 && elements[previous]?.id === undefined) previous -= 1;
    const id = elements[previous]?.id;
    return id === undefined || !this.rules.heldLine?.(id, above.line);
  }

  /**
   * Whether the sides changed the same lines in two ways. A child without a name counts as a line
   * here: if both removed it, what they put there may be two edits of it.
   */
  #overlaps(hunks: Record<Branch, SideHunk[]>, added: Record<Branch, TextElement[]>): boolean {
    if (hunks.ours.length === 0 || hunks.theirs.length === 0) return false;
    const { base, ours, theirs } = this.#positions;
    const isLoose = (element: TextElement): boolean => (isChild(element) ? !element.isNamed : !isBlankLine(element));
    const isGone = ({ id }: TextElement): boolean => id === undefined || (!ours.has(id) && !theirs.has(id));
    const isNew = ({ id }: TextElement): boolean => id === undefined || !base.has(id);
    const removed = mapBranches((branch) =>
      hunks[branch]
        .flatMap(({ start, end }) => this.sides.base.slice(start, end))
        .filter((it) => isLoose(it) && isGone(it)),
    );
    const written = mapBranches((branch) => added[branch].filter((it) => isLoose(it) && isNew(it)).map(keyOf));

    const removedByUs = new Set(removed.ours);
    if (!removed.theirs.some((element) => removedByUs.has(element))) {
      // Lines that are written into the midst of lines that the other side replaced have lost their place.
      const isStranded = (branch: Branch): boolean =>
        written[branch].length > 0 && !added[branch].some(isChild) && removed[otherBranch(branch)].some(isWrittenLine);
      return branches.some(isStranded);
    }
    const fewer = written.ours.length <= written.theirs.length ? 'ours' : 'theirs';
    const [some, all] = [written[fewer], written[otherBranch(fewer)]];
    const isAt = (offset: number): boolean => some.every((key, index) => key === all[offset + index]);
    if (some.length === all.length) return !isAt(0);
    // One side may have made the other's very edit, and more beside it.
    return some.length < removed[fewer].length || !(isAt(0) || isAt(all.length - some.length));
  }

  /** A region as one side has it, less the children that the other side puts elsewhere. */
  #versionOf({ start, end }: Region, hunks: readonly SideHunk[], branch: Branch): TextElement[] {
    const kept = (from: number, to: number): TextElement[] =>
      this.sides.base
        .slice(from, to)
        .filter(({ id }) => id === undefined || !this.#placed[otherBranch(branch)].has(id));
    const runs = hunks.flatMap((hunk, index) => [
      kept(hunks[index - 1]?.end ?? start, hunk.start),
      this.#addedBy(hunk),
    ]);
    return [...runs, kept(hunks.at(-1)?.end ?? start, end)].flat();
  }
}
