import type { Branch } from '../core/sides.js';
import type { Cause } from './pieces.js';

/** A line that belongs to no child: prose, a comment or a blank line. */
export interface LineElement {
  readonly line: string;
  readonly id?: undefined;
}

/** The place of a child among its siblings. */
export interface ChildElement {
  /** The same number on every side that has the child. */
  readonly id: number;
  /** Whether it is known by a name or a key, and not only by what it holds. */
  readonly isNamed: boolean;
  /** Set for a child with a heading, which takes in all that follows up to a heading of its level. */
  readonly level?: number;
}

/** The text of an item is merged as a sequence of these. */
export type TextElement = LineElement | ChildElement;

/** Elements that each side wants otherwise. */
export interface Dispute extends Readonly<Record<Branch, readonly TextElement[]>> {
  readonly cause: Cause;
}

/** A merged sequence is made of these. */
export type MergeStep = TextElement | Dispute;

export const isDispute = (step: MergeStep): step is Dispute => 'cause' in step;

export const isChild = (element: TextElement): element is ChildElement => element.id !== undefined;

export const isBlankLine = (element: TextElement): boolean => !isChild(element) && element.line.trim() === '';

export const isWrittenLine = (element: TextElement): element is LineElement =>
  !isChild(element) && !isBlankLine(element);

/**
 * A key that is the same for the same element on every side. A child's key starts with a line feed, so it cannot equal
 * a line.
 */
export const keyOf = (element: TextElement): string => (isChild(element) ? `\n${element.id}` : element.line);

/** The sequence in which every dispute is settled for one side. */
export const elementsFor = (branch: Branch, steps: readonly MergeStep[]): TextElement[] =>
  steps.flatMap((step) => (isDispute(step) ? step[branch] : step));
