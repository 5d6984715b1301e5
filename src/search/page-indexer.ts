import { createHash } from 'node:crypto';
import type { Item } from '../items/index.js';
import type { Pause } from '../render/core/renderer.js';
import { passagesOf, piecesOf } from './passages.js';
import type { WordIndex } from './word-index.js';
import { foldText } from './words.js';

/** A page as the index has it. */
export interface IndexedPage {
  readonly number: number;
  /** A digest of each run of passages. After an edit, only the runs that differ are indexed. */
  readonly digests: string[];
}

const passagesPerRun = 512;
const stepsPerPause = 64;
const digestLength = 12;

type Run = { title: string; pieces: string[] }[];

/**
 * Brings the index up to date with a page.
 * @param item undefined for a page that is gone
 * @param yieldIfDue is called often, and gives a promise when other work should get a turn
 */
export async function indexPage(
  index: WordIndex,
  { number: page, digests }: IndexedPage,
  item: Item | undefined,
  yieldIfDue: () => Promise<void> | undefined,
): Promise<void> {
  let runIndex = 0;
  for (const run of item ? runsOf(item) : []) {
    await yieldIfDue();
    if (!run) continue;
    const hash = createHash('sha1');
    for (const { title, pieces } of run) {
      for (const text of pieces) {
        hash.update(`${title.length} ${text.length} ${pieces.length} ${title}${text}`);
        if (pieces.length > 1) await yieldIfDue();
      }
    }
    const digest = hash.digest().toString('latin1', 0, digestLength);
    const start = runIndex * passagesPerRun;
    if (digest !== digests[runIndex]) {
      if (runIndex < digests.length) await index.remove(page, start, start + passagesPerRun);
      digests[runIndex] = digest;
      for (const [position, { title, pieces }] of run.entries()) {
        for (const [piece, text] of pieces.entries()) {
          const spot = { page, passage: start + position, piece };
          await index.add(spot, piece === 0 ? foldText(title) : '', foldText(text));
          await yieldIfDue();
        }
      }
    }
    runIndex += 1;
  }
  if (runIndex < digests.length) await index.remove(page, runIndex * passagesPerRun);
  digests.length = runIndex;
}

function* runsOf(page: Item): Generator<Run | Pause> {
  let run: Run = [];
  let steps = 0;
  for (const passage of passagesOf(page)) {
    steps += 1;
    // The caller waits at each pause, which costs more than most steps do.
    if (steps % stepsPerPause === 0) yield;
    if (!passage) continue;
    run.push({ title: passage.title, pieces: piecesOf(passage.text()) });
    if (run.length === passagesPerRun) {
      yield run;
      run = [];
    }
  }
  if (run.length > 0) yield run;
}
