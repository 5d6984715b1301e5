import type { DataRecord } from '../../../formats/core/data.js';
import { keyFinder } from '../../../formats/core/names.js';
import type { Edit } from '../../../items/index.js';
import type { Records } from '../../records/records.js';

/**
 * The edits that give a tbwikidb page an empty section for each column like `SEE ALSO` that `data` brings and the
 * page lacks. Left to itself, a value of one line would become a definition, and so the other column `SEE_ALSO`.
 */
export function missingSections(resource: string, before: DataRecord, data: DataRecord, records: Records): Edit[] {
  const find = keyFinder(Object.keys(before));
  const isColumn = (name: string): boolean => records.tally(name) !== undefined || records.expected.includes(name);
  return Object.keys(data)
    .filter((name) => name.includes(' ') && isColumn(name) && find(name) === undefined)
    .map((name) => ({ op: 'add', resource, kind: 'section', level: 1, name, content: '' }));
}
