/* Saves one field of a record that belongs to no table. Its only rule is that the value keeps its type. */

import { errorStatus, quote, WikiError } from '../../../errors.js';
import { type Data, isNumeric, toNumber } from '../../../formats/core/data.js';
import { parseJson } from '../../../formats/data-json.js';
import type { Edit } from '../../../items/index.js';
import { columnPath, valueIn } from '../../../tables/index.js';
import { isByPosition, messageWords } from '../item-words.js';
import { type RowDraft, textIn } from '../table/forms/row-draft.js';
import { type RowsSaved, rowWords } from '../table/forms/save-rows.js';
import type { Visit } from '../visit.js';
import { isOneValue } from './record-fields.js';
import { dataOf } from './shown-record.js';

/** After a conflict the draft is based on the record as it is now, so saving it again overrides the other change. */
export async function saveField(visit: Visit, draft: RowDraft, column: string): Promise<RowsSaved> {
  const { wiki, resource, caller } = visit;
  const plan = async (): Promise<Edit[]> => {
    const item = await wiki.item(resource);
    const data = dataOf(item);
    const [path, old] = [columnPath(data, column), valueIn(data, column)];
    if (!path || old === undefined || !isOneValue(old)) {
      throw new WikiError('stale', 'Someone has removed this field, or replaced it with others.');
    }
    const [original, current, typed] = [draft.original.get(column), textIn(data, column), draft.textOf(column)];
    // In a list, another element may have come to stand at the record's position.
    const mayBeAnother = isByPosition(item.resource) && item.version !== draft.identity?.version;
    draft.original.set(column, current);
    draft.identity = { id: '', version: item.version, resource: item.resource };
    if (typed === current) return [];
    if (current !== original) {
      throw new WikiError('stale', `Someone changed this to ${quote(current)}. Save again to replace that with yours.`);
    }
    if (mayBeAnother) {
      throw new WikiError('stale', 'This record has changed. Check that it is the one you mean, and try again.');
    }
    const value = valueLike(old, typed, wiki.limits.nesting);
    const patch = path.reduceRight<Data>((inner, key) => Object.fromEntries([[key, inner]]), value);
    return [{ op: 'update', resource: item.resource, data: patch, ifMatch: item.version }];
  };
  try {
    const { revision, formatChanges = [] } = await wiki.write(plan, { author: caller?.name });
    const message = revision === null ? 'Nothing changed.' : `Changed ${rowWords(resource)}.`;
    return { message: [message, ...formatChanges.map(({ detail }) => messageWords(detail))].join(' '), revision };
  } catch (error) {
    if (!(error instanceof WikiError)) throw error;
    draft.errors.set(column, messageWords(error.message));
    return { message: 'Not saved.', status: errorStatus[error.code] };
  }
}

/** Reads text as a value of the type that `old` has. A field without a value takes the type that the text spells. */
function valueLike(old: Data, typed: string, nesting: number): Data {
  if (typeof old === 'string') return typed;
  const text = typed.trim();
  const number = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?$/i.test(text) ? toNumber(text) : undefined;
  const flag = /^(?:true|false)$/.test(text) ? text === 'true' : undefined;
  if (old === null) return number ?? flag ?? typed;
  if (isNumeric(old)) return number ?? refuse('a number, such as 12 or -0.5');
  if (typeof old === 'boolean') return flag ?? refuse('true or false');
  const list = text.startsWith('[') ? parseJson(text, nesting) : undefined;
  return list ?? refuse('a list, such as [1, 2]');
}

function refuse(wanted: string): never {
  throw new WikiError('invalid', `This field holds ${wanted}.`);
}
