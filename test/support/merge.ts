import { expect } from 'vitest';
import { mergePages } from '../../src/items/index.js';
import { parse } from './edit.js';

/** Merges three texts or buffers as the page of this name. */
export const merge = (page, base, ours, theirs, options?) =>
  mergePages({ base: parse(base, page), ours: parse(ours, page), theirs: parse(theirs, page) }, options);

/** A conflict as it stands in a merged text. */
export const marked = (ours, theirs) => `<<<<<<< ours\n${ours}=======\n${theirs}>>>>>>> theirs\n`;

/** Expects a text, and that it is reported as a conflict exactly if it has markers. */
export function expectMerge(page, base, ours, theirs, merged) {
  const { bytes, conflicts } = merge(page, base, ours, theirs);
  expect(String(bytes)).toBe(merged);
  expect(conflicts.length > 0).toBe(merged.includes('<<<<<<< ours'));
  for (const { line } of conflicts) expect(merged.split('\n')[line - 1]).toMatch(/^<{7} ours/);
}
