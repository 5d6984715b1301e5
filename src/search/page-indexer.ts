import { createHash } from 'node:crypto';
import type { Item } from '../items/index.js';
import { passagesOf, piecesOf } from './passages.js';
import type { WordIndex } from './word-index.js';
import { foldText } from './words.js';

/** A page as the index has it. */
export interface IndexedPage {
  readonly number: number;
  /** One for each run of passages, so that an edit to a long table indexes only its own run again. */
  readonly digests: string[];
}

const passagesPerRun = 512;

type Run = { title: string; pieces: string[] }[];

/**
 * Makes the index hold a page as it is now.
 * @param item undefined for a page that is gone
 * @param breathe called often, to let other work run
 */
export async function indexPage(
  index: WordIndex,
  { number: page, digests }: IndexedPage,
  item: Item | undefined,
  breathe: () => Promise<void> | undefined,
): Promise<void> {
  let count = 0;
  for (const run of item ? runsOf(item) : []) {
    const hash = createHash('sha1');
    for (const { title, pieces } of run) {
      for (const text of pieces) {
        hash.update(`${title.length} ${text.length} ${pieces.length} ${title}${text}`);
        if (pieces.length > 1) await breathe();
      }
    }
    const [digest, start] = [hash.digest().toString('latin1', 0, 12), count * passagesPerRun];
    if (digest !== digests[count]) {
      if (count < digests.length) await index.remove(page, start, start + passagesPerRun);
      digests[count] = digest;
      for (const [at, { title, pieces }] of run.entries()) {
        for (const [piece, text] of pieces.entries()) {
          await index.add({ page, passage: start + at, piece }, piece === 0 ? foldText(title) : '', foldText(text));
          await breathe();
        }
      }
    }
    count += 1;
    await breathe();
  }
  if (count < digests.length) await index.remove(page, count * passagesPerRun);
  digests.length = count;
}

function* runsOf(page: Item): Generator<Run> {
  let run: Run = [];
  for (const { title, text } of passagesOf(page)) {
    if (run.push({ title, pieces: piecesOf(text()) }) < passagesPerRun) continue;
    yield run;
    run = [];
  }
  if (run.length > 0) yield run;
}
