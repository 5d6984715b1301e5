import type { Problem } from '../errors.js';

/** A problem with the place in a page where it can be mended. */
export interface PageProblem extends Problem {
  page: string;
  line: number;
  column: number;
}

export interface CheckResult {
  /** By page, and then by line. */
  problems: PageProblem[];
  /** How many pages were checked. */
  pages: number;
}
