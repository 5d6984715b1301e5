// Says in plain words what differs in an item: "status of bbb: idle → busy".

import { type Data, isRecord, scalarText } from '../../../formats/core/data.js';
import { stringifyJson } from '../../../formats/data-json.js';
import type { Difference } from '../../../items/index.js';
import { type Fragment, type Html, html } from '../../../render/core/html.js';
import { itemWords, nameWords, splitResource, stepWords } from '../item-words.js';

const longestValue = 200;

function wholeText(value: Data): string {
  if (!isRecord(value)) return scalarText(value) ?? stringifyJson(value);
  const filled = Object.entries(value).filter(([, field]) => field !== '');
  return filled.map(([name, field]) => `${name}: ${scalarText(field) ?? stringifyJson(field)}`).join(', ');
}

/** @param start where to start in a text that is too long to give whole */
function excerpt(text: string, start = 0): string {
  if (text.length <= longestValue) return text.trim() === '' ? '(empty)' : text;
  const end = start + longestValue;
  return `${start > 0 ? '…' : ''}${text.slice(start, end)}${end < text.length ? '…' : ''}`.toWellFormed();
}

/** The values of a difference as text. Long ones are cut around the place where they first differ. */
function valueTexts({ before, after }: Pick<Difference, 'before' | 'after'>): (string | undefined)[] {
  let texts = [before, after].map((value) => (value === undefined ? undefined : wholeText(value)));
  // The number 1 and the text "1" read alike.
  if (texts[0] === texts[1] && before !== undefined && after !== undefined) {
    texts = [stringifyJson(before), stringifyJson(after)];
  }
  const [old = '', fresh = ''] = texts;
  let same = 0;
  while (same < old.length && old[same] === fresh[same]) same += 1;
  const start = same < longestValue / 2 ? 0 : same - 40;
  return texts.map((text) => (text === undefined ? undefined : excerpt(text, start)));
}

/** What happened, for a difference that is not one value in place of another. */
function verbOf({ action, column, renamedFrom: from }: Difference): string {
  if (action === 'text') return 'text edited';
  if (action !== 'renamed' || from === undefined) return action;
  if (column !== undefined) return `renamed from ${nameWords(from)}`;
  const { page, path } = splitResource(from);
  const last = path.at(-1);
  return `renamed from ${last ? stepWords(last) : page}`;
}

export function subjectWords({ resource, column }: Difference): string {
  return column === undefined ? itemWords(resource) : `column ${nameWords(column)} of ${itemWords(resource)}`;
}

export function differenceWords(difference: Difference): string {
  const [before, after] = valueTexts(difference);
  const isReplaced = before !== undefined && after !== undefined;
  return `${subjectWords(difference)}: ${isReplaced ? `${before} → ${after}` : verbOf(difference)}`;
}

/** What a difference says after its subject. */
export function outcomeHtml(difference: Difference): Html {
  const [before, after] = valueTexts(difference);
  const old: Fragment = before !== undefined && html`<del>${before}</del>`;
  const fresh: Fragment = after !== undefined && html`<ins>${after}</ins>`;
  return old && fresh ? html`${old} → ${fresh}` : html`${verbOf(difference)} ${old}${fresh}`;
}
