import fs from 'node:fs';
import type { WikiApi } from '../../../client/api.js';
import { counted } from '../../../counted.js';
import { WikiError } from '../../../errors.js';
import { type Data, isRecord } from '../../../formats/core/data.js';
import type { AddEdit } from '../../../items/index.js';
import type { TableAction } from '../../../tables/index.js';
import { isPattern } from '../../is-pattern.js';
import { wikiOptionsOf } from '../../options.js';
import { warn } from '../../output/print.js';
import { readInput } from '../../values.js';
import { isWord, report, requireWritable, type WriteFlags } from './writing.js';

/* `add --rows` and `add --csv`, each of which is one write. */

export interface ImportFlags extends WriteFlags {
  key?: string;
  encoding?: string;
}

/** As with one row, a list takes the rows directly, and anything else through a table action. */
export async function addRows(api: WikiApi, edit: AddEdit, rows: Data, flags: WriteFlags): Promise<void> {
  if (!Array.isArray(rows))
    throw new WikiError('bad_request', '--rows takes a JSON array, with one element for each row.');
  const { resource, before, after } = edit;
  const { as, ifMatch, dryRun, message } = flags;
  const isList = !isPattern(resource) && Array.isArray((await api.get(resource, { as })).data);
  if (isList || before !== undefined || after !== undefined) {
    requireWritable(flags);
    const reply = await api.write([{ ...edit, rows, as, ifMatch }], { dryRun, message });
    return report(flags, reply, { ...reply, done: `Added ${counted(rows.length, 'row')}` });
  }
  const savedRows = rows.map((data, index) => {
    if (isRecord(data)) return { data };
    throw new WikiError('bad_request', `A table's row is a JSON object, and element ${index} of the array is not.`);
  });
  return act(api, resource, { action: 'save_all', rows: savedRows }, flags);
}

/** @param file the file to read; standard input without one */
export async function importCsv(
  api: WikiApi,
  table: string,
  file: string | undefined,
  flags: ImportFlags,
): Promise<void> {
  const limit = wikiOptionsOf(flags).limits.pageBytes;
  const csv = await (isWord(file) ? readCsvFile(file, limit) : readInput(limit));
  return act(api, table, { action: 'import', csv, key: flags.key, encoding: flags.encoding }, flags);
}

async function readCsvFile(file: string, limit: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  try {
    // The end is inclusive, so one byte too many is read. The file may be a pipe, which has no size to ask for.
    for await (const chunk of fs.createReadStream(file, { end: limit })) chunks.push(chunk);
  } catch (error) {
    throw new WikiError(
      'bad_request',
      `The CSV file ${file} cannot be read (${(error as NodeJS.ErrnoException).code}).`,
    );
  }
  const bytes = Buffer.concat(chunks);
  if (bytes.length > limit) throw new WikiError('too_large', `The CSV file may have ${limit} bytes.`, { limit });
  return bytes;
}

async function act(api: WikiApi, table: string, action: TableAction, flags: WriteFlags): Promise<void> {
  requireWritable(flags);
  const { dryRun, message, ifMatch } = flags;
  const source = isPattern(table) ? { source_spec: table } : undefined;
  const result = await api.act(source ? undefined : table, action, { dryRun, message, ifMatch, source });
  if (!flags.json) for (const { detail } of result.problems) warn(detail);
  const changed = result.changed > 0 ? `, and changed ${result.changed}` : '';
  await report(flags, result, {
    revision: result.revision,
    diff: result.diff,
    done: `Added ${counted(result.added, 'row')}${changed}`,
  });
}
