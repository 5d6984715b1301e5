import { WikiError } from '../../errors.js';
import { stringifyJson } from '../../formats/data-json.js';
import type { Limits } from '../../limits.js';
import { parseSettings } from '../../settings/parse-settings.js';
import { settingsPage } from '../../settings/wiki-settings.js';
import type { PageHistory } from '../../store/page-store.js';
import { TimeSlice } from '../../time-slice.js';
import { globMatcher } from '../address/glob.js';
import { followRenames } from '../history/follow-renames.js';
import { diffPages, type WikiVersion } from './diff-pages.js';
import type { Difference } from './difference.js';

/** The differences of one answer may take this many characters as JSON. */
const longestAnswer = 64 * 1024 * 1024;

/** What differs, by item, between the wiki as of one revision and as of another. Either may be the older one. */
export async function diffRevisions(
  history: PageHistory,
  { from, to, glob }: { from: number; to: number; glob?: string },
  limits: Limits,
): Promise<Difference[]> {
  const [older, newer] = [await versionAt(history, from), await versionAt(history, to)];
  const matches = glob === undefined ? undefined : await globMatcher(glob);
  const pages = new Set<string>();
  const [first, last] = [Math.min(from, to), Math.max(from, to)];
  for await (const { rev, page } of history.changesBefore(last + 1, '')) {
    if (rev <= first) break;
    if (matches?.(page) ?? true) pages.add(page);
  }
  const names = [...followRenames(pages, await history.renames(first, last))];
  const renames = new Map(from < to ? names : names.map(([one, other]) => [other, one]));

  const lists: Difference[][] = [];
  const timeSlice = new TimeSlice();
  let length = 0;
  for await (const differences of diffPages(pages, { older, newer, renames }, limits.nesting)) {
    for (const difference of differences) {
      length += stringifyJson(difference).length + ','.length;
      if (timeSlice.isUsedUp) await timeSlice.yield();
    }
    if (length > longestAnswer) {
      const detail = 'These revisions differ in too much for one answer. Compare closer ones, or give a glob.';
      throw new WikiError('too_large', detail, { limit: longestAnswer });
    }
    lists.push(differences);
  }
  return lists.flat();
}

async function versionAt(history: PageHistory, rev: number): Promise<WikiVersion> {
  if (!Number.isSafeInteger(rev) || rev < 0) {
    throw new WikiError('bad_request', `A revision is a whole number from 0, not ${rev}.`);
  }
  const read = (page: string): Promise<Buffer | undefined> => history.readAt(page, rev);
  return { read, settings: parseSettings(await read(settingsPage)) };
}
