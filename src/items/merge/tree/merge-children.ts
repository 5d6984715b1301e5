import type { Range } from '../../../formats/core/splice.js';
import type { NodePath } from '../../model/node-path.js';
import { none } from '../core/align.js';
import {
  type Branch,
  branches,
  type MergeSide,
  mapBranches,
  mapSides,
  mapVersions,
  otherBranch,
  prevailing,
  type Sides,
  sideNames,
  type Versions,
} from '../core/sides.js';
import { headingLevelOf, isRespelled } from '../match/likeness.js';
import type { Lineage } from '../match/lineage.js';
import { elementsFor, isChild, isDispute, type MergeStep, type TextElement } from '../text/elements.js';
import { mergeFrame, mergeLines } from '../text/merge-lines.js';
import { mergeSequence } from '../text/merge-sequence.js';
import { type Cause, causeIn, type MergedPiece, settledFor } from '../text/pieces.js';
import { type ChildSlot, commentsAbove, type ItemLayout } from './layout.js';
import type { RowMerge } from './merge-rows.js';
import { MergedStyle } from './style.js';

/** Merges the text of an item that both sides have. Each span is the item's outer text, less its indentation. */
export type MergeItem = (items: Versions<NodePath>, spans: Versions<Range>) => MergedPiece[];

/** Where an element stands in the merged text. With conflicts, that may be so for one side only. */
type Position = Record<Branch, { readonly isFirst: boolean; readonly isLastChild: boolean }>;

/** Merges all that stands between the opening and the closing of an item: its children, and the lines between them. */
export class ChildrenMerge {
  readonly #style: MergedStyle;

  /** @param rows set for a table with a header */
  constructor(
    private readonly items: Versions<NodePath>,
    private readonly layouts: Versions<ItemLayout>,
    private readonly lineage: Lineage,
    private readonly mergeItem: MergeItem,
    private readonly rows?: RowMerge,
  ) {
    this.#style = new MergedStyle(layouts);
  }

  /** @param continuesLine whether the first child follows the opening on its line */
  merge(continuesLine: boolean): MergedPiece[] {
    const isProse = this.items.ours.definition.prose !== undefined;
    const takenLines = isProse ? undefined : this.#attachComments();
    const elements = mapSides(this.lineage.ids, (_, side) => this.#elementsOf(side, takenLines?.[side]));
    const steps = mergeSequence(elements, {
      isProse,
      hasChanged: (id, branch) => this.#hasChanged(id, branch),
      heldLine: (id, line) => this.#text(id, 'base')?.includes(line) ?? false,
      cause: (detail, id) => this.#cause(detail, id),
    }).map((step) => this.#disputeSuccessor(step));

    const ends = mapBranches((branch) => {
      const all = elementsFor(branch, steps);
      return { first: continuesLine ? all[0] : undefined, lastChild: all.findLast(isChild) };
    });
    const write = (element: TextElement): MergedPiece[] => {
      if (!isChild(element)) return [element.line];
      const position = mapBranches((branch) => ({
        isFirst: element === ends[branch].first,
        isLastChild: element === ends[branch].lastChild,
      }));
      return this.#writeChild(element.id, position);
    };
    return steps.flatMap((step) => {
      if (!isDispute(step)) return write(step);
      return { ...mapBranches((branch) => settledFor(branch, step[branch].flatMap(write))), cause: step.cause };
    });
  }

  #disputeSuccessor(step: MergeStep): MergeStep {
    if (isDispute(step) || !isChild(step) || !this.lineage.isContestedSuccessor(step.id)) return step;
    const detail = 'One side put this in the place of an item that the other side removed or replaced.';
    const sides = mapBranches((branch) => (this.#slot(step.id, branch) ? [step] : []));
    return { ...sides, cause: this.#cause(detail, step.id) };
  }

  #slot(id: number, side: MergeSide): ChildSlot | undefined {
    return this.layouts[side]?.slots[this.lineage.positionOf(id, side)];
  }

  #text(id: number, side: MergeSide): string | undefined {
    const slot = this.#slot(id, side);
    return slot && this.items[side]?.source.slice(slot.span);
  }

  #cause(detail: string, id = none): Cause {
    return causeIn(this.lineage.child(id, 'ours') ?? this.lineage.child(id, 'theirs') ?? this.items.ours, detail);
  }

  /**
   * Where a side moved children together with their comments, makes each such comment a part of its
   * child, so that the other side's edit of it follows the child.
   * @returns the positions of the lines that are no longer on their own
   */
  #attachComments(): Sides<Set<number>> | undefined {
    const movers = branches.filter((branch) => this.lineage.reorders(branch));
    if (movers.length === 0) return undefined;
    const comments = mapVersions(this.layouts, commentsAbove);
    const taken = mapSides(this.lineage.ids, () => new Set<number>());
    for (const id of comments.base?.keys() ?? []) {
      if (!movers.some((branch) => comments[branch].has(this.lineage.positionOf(id, branch)))) continue;
      for (const side of sideNames) {
        const lines = comments[side]?.get(this.lineage.positionOf(id, side));
        if (!lines) continue;
        (this.#slot(id, side) as ChildSlot).comment =
          this.layouts[side]?.parts.slice(lines.start, lines.end).join('') ?? '';
        for (let line = lines.start; line < lines.end; line += 1) taken[side].add(line);
      }
    }
    return taken;
  }

  #elementsOf(side: MergeSide, takenLines: ReadonlySet<number> | undefined): TextElement[] {
    const { lineage } = this;
    const parts = this.layouts[side]?.parts.filter((_, index) => !takenLines?.has(index)) ?? [];
    return parts.map((part) => {
      if (typeof part === 'string') return { line: part };
      const id = lineage.ids[side][part] as number;
      const mayHaveHeading = lineage.positionOf(id, 'base') === none && this.items.ours.body.shape !== 'list';
      const level = mayHaveHeading ? headingLevelOf(lineage.child(id, side) as NodePath) : undefined;
      return { id, isNamed: lineage.isNamed(id, side), level };
    });
  }

  #hasChanged(id: number, branch: Branch): boolean {
    if (this.rows) return this.rows.hasChanged(id, branch);
    const withComments = (side: MergeSide): string => {
      const { comment, lead = '', beforeComma = '', trail } = this.#slot(id, side) as ChildSlot;
      return comment + lead + this.#text(id, side) + beforeComma + trail;
    };
    const [before, after] = [this.lineage.child(id, 'base'), this.lineage.child(id, branch)] as [NodePath, NodePath];
    return !isRespelled(before, after, [withComments('base'), withComments(branch)]);
  }

  /** A child with its comments, its indentation and its comma. */
  #writeChild(id: number, position: Position): MergedPiece[] {
    const slots = mapSides(this.lineage.ids, (_, side) => this.#slot(id, side));
    const blame = (detail: string): Cause => this.#cause(detail, id);
    const frame = (part: 'lead' | 'beforeComma' | 'trail'): MergedPiece[] | undefined => {
      const texts = mapSides(slots, (slot) => slot?.[part]);
      return (texts.ours ?? texts.theirs) === undefined ? undefined : mergeFrame(texts, blame);
    };
    let [lead, trail] = [frame('lead'), frame('trail') as MergedPiece[]];
    let text = this.#mergeChild(id);

    const owner = slots.ours ? 'ours' : 'theirs';
    const isAddedByOne = !slots.base && !slots[otherBranch(owner)];
    if (isAddedByOne && this.items.ours.definition.hasTypedValues && typeof text[0] === 'string') {
      const fitted = this.#style.fit(owner, slots[owner] as ChildSlot, text[0]);
      [lead, text, trail] = [fitted.lead === undefined ? undefined : [fitted.lead], [fitted.text], [fitted.trail]];
    }

    const comments = mapSides(slots, (slot) => slot?.comment ?? slots.base?.comment ?? '');
    const comment = mergeLines(comments, blame);
    const leading = unless(
      lead ?? [this.#style.lead],
      (branch) => position[branch].isFirst && !settledFor(branch, comment),
    );
    if (!this.layouts.ours.isBracketed) return [...comment, ...leading, ...text, ...trail];

    const beforeComma = frame('beforeComma') ?? [this.#style.beforeComma];
    const lacksComma = (branch: Branch): boolean => position[branch].isLastChild && !this.#style.hasFinalComma;
    const gap = unless(beforeComma, (branch) => lacksComma(branch) && settledFor(branch, beforeComma).trim() === '');
    return [...comment, ...leading, ...text, ...gap, ...unless([','], lacksComma), ...trail];
  }

  #mergeChild(id: number): MergedPiece[] {
    const { lineage, rows } = this;
    const texts = mapSides(lineage.ids, (_, side) => this.#text(id, side));
    const clash = (detail: string): MergedPiece[] => [
      { ours: texts.ours ?? '', theirs: texts.theirs ?? '', cause: this.#cause(detail, id) },
    ];
    if (lineage.hasRival(id)) return clash('The two sides gave the same name to different items.');

    const branch = texts.ours === undefined ? 'theirs' : texts.theirs === undefined ? 'ours' : prevailing(texts);
    if (branch && !rows?.isReshaped) return [texts[branch] as string];
    const mayGoAstray = (side: Branch): boolean =>
      lineage.isInDoubt(id, otherBranch(side)) && this.#hasChanged(id, side);
    if (!branch && branches.some(mayGoAstray)) {
      return clash('One side renamed or replaced this, and the other changed it.');
    }
    if (rows) return rows.mergeRow(id);
    const children = mapSides(lineage.ids, (_, side) => lineage.child(id, side));
    const spans = mapSides(lineage.ids, (_, side) => this.#slot(id, side)?.span);
    return this.mergeItem(children as Versions<NodePath>, spans as Versions<Range>);
  }
}

/** Leaves the pieces out for each side of which `isWithout` holds. If that is just one side, the result is a clash. */
function unless(pieces: MergedPiece[], isWithout: (branch: Branch) => boolean): MergedPiece[] {
  const [ours, theirs] = [isWithout('ours'), isWithout('theirs')];
  if (ours === theirs) return ours ? [] : pieces;
  return [{ ours: ours ? '' : settledFor('ours', pieces), theirs: theirs ? '' : settledFor('theirs', pieces) }];
}
