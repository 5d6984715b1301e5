/* A draft holds a list as JSON. A form shows a list of plain texts with one on each line, which is easier to edit. */

import type { Fragment } from '../../../../render/core/html.js';
import { textOf } from '../../../../tables/index.js';
import type { Form } from '../../form.js';
import { hiddenField } from '../../widgets.js';
import type { RowDraft } from './row-draft.js';

const markerName = 'lines';

const splitLines = (text: string): string[] => text.split('\n').flatMap((line) => line.trim() || []);

/** The elements of a list that is written as JSON, if that very text can be made again from them as lines. */
export function linesOf(json: string): string[] | undefined {
  if (!json.startsWith('["') && json !== '[]') return undefined;
  try {
    const elements: unknown[] = JSON.parse(json);
    if (!elements.every((element) => typeof element === 'string')) return undefined;
    const lines = splitLines(elements.join('\n'));
    return textOf(lines) === json && !/[\r\0]/.test(lines.join('')) ? lines : undefined;
  } catch {
    return undefined;
  }
}

/** Tells `readLines` that a column's input holds lines. */
export const linesMarker = (draft: RowDraft, column: string): Fragment =>
  hiddenField(markerName, draft.inputName(column));

/** Turns the lines that were typed into a list again. */
export function readLines(draft: RowDraft, form: Form): void {
  const marked = new Set(form.all(markerName));
  for (const [column, text] of draft.typed) {
    if (marked.has(draft.inputName(column))) draft.typed.set(column, textOf(splitLines(text)));
  }
}
