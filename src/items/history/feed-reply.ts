import type { Change, ChangeOptions, Changes, Feed } from './feed.js';

export interface ChangesReply extends Changes {
  /** Present if the reply ended before `limit` because of its size. The rest follows after `last`. */
  shortened?: true;
}

/** A reply ends with the revision that takes it past about this many characters. */
const longestReply = 8 * 1024 * 1024;
/** A high `limit` is read in steps, so that no more is read than the reply has room for. */
const changesPerRead = 1000;

/** About how many characters a change takes as JSON. */
const lengthOf = ({ page, message, resources }: Change): number =>
  resources.reduce((sum, resource) => sum + resource.length + 3, 150 + page.length + (message?.length ?? 0));

/** The changes after a revision, as many as `limit` asks for and one reply holds. No revision is split. */
export async function changesWithin(feed: Feed, since: number, options: ChangeOptions): Promise<ChangesReply> {
  const changes: Change[] = [];
  let last = since;
  let length = 0;
  let left = options.limit ?? changesPerRead;
  do {
    const read = await feed.since(last, { ...options, limit: Math.min(left, changesPerRead) });
    for (const change of read.changes) {
      const previous = changes.at(-1);
      if (previous && previous.rev !== change.rev && length > longestReply) {
        return { changes, last: previous.rev, shortened: true };
      }
      changes.push(change);
      length += lengthOf(change);
    }
    if (read.last <= last) return { changes, last: read.last };
    last = read.last;
    left -= Math.max(changesPerRead, read.changes.length);
  } while (left > 0);
  return { changes, last };
}
