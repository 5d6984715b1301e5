import { setTimeout as sleep } from 'node:timers/promises';
import { hasCode, WikiError } from '../errors.js';
import type { Change } from '../items/index.js';
import type { FollowOptions } from './api.js';
import type { Connection } from './connection.js';

/** Three of the server's heartbeats. */
const silenceMs = 45_000;
const [shortestPauseMs, longestPauseMs] = [100, 3000];

/** Every change once and in order, across any number of lost connections. Only the first must succeed. */
export async function* follow(connection: Connection, { since, glob, signal }: FollowOptions): AsyncGenerator<Change> {
  let [last, hasConnected, pauseMs] = [since, false, shortestPauseMs];
  /** When revision `last` was made. Another history may have a revision of that number, but not of that time. */
  let lastTime: string | undefined;
  while (!signal?.aborted) {
    try {
      const call = { query: { since: last, glob }, headers: { accept: 'text/event-stream' }, timeoutMs: silenceMs };
      const { headers, body } = await connection.open('/changes', { ...call, signal });
      if (headers['tbitems-revision'] === undefined) {
        await body.dump();
        throw new WikiError('bad_request', 'The answer is not a stream of changes. Check the URL.');
      }
      const time = headers['tbitems-revision-time']?.toString();
      if (time !== undefined && lastTime !== undefined && time !== lastTime) {
        body.on('error', () => {}).destroy();
        const finding = `Revision ${last} is not the one that it was, so history was begun anew or restored from a backup.`;
        throw new WikiError('not_found', `${finding} Read what you need afresh, and follow from now.`);
      }
      [last, lastTime] = [Number(headers['tbitems-revision']), time];
      [hasConnected, pauseMs] = [true, shortestPauseMs];
      for await (const { rev, changes } of revisionsIn(body, connection)) {
        lastTime = changes[0]?.time ?? lastTime;
        yield* changes;
        last = rev;
        if (signal?.aborted) return;
      }
    } catch (error) {
      if (signal?.aborted) return;
      if (!hasConnected || !hasCode(error, 'unavailable', 'internal')) throw error;
    }
    // Random, so that a restarted server does not meet all its followers at once.
    await sleep(pauseMs * (0.5 + Math.random() / 2), undefined, { signal }).catch(() => {});
    pauseMs = Math.min(pauseMs * 2, longestPauseMs);
  }
}

/** Whole revisions only: the last event of each has its id, and one that was cut short is sent again. */
async function* revisionsIn(
  chunks: AsyncIterable<Uint8Array>,
  connection: Connection,
): AsyncGenerator<{ rev: number; changes: Change[] }> {
  let changes: Change[] = [];
  let rev: number | undefined;
  let isProblem = false;
  for await (const line of linesOf(chunks, connection)) {
    if (line === 'event: problem') isProblem = true;
    else if (line.startsWith('id:')) rev = Number(line.slice('id:'.length));
    else if (line.startsWith('data:') && isProblem) throw connection.refusal(404, line.slice('data:'.length));
    else if (line.startsWith('data:')) changes.push(JSON.parse(line.slice('data:'.length)));
    else if (line === '' && rev !== undefined) {
      yield { rev, changes };
      [changes, rev] = [[], undefined];
    }
  }
}

/** Unlike `readline`, this reads no further than it is asked to, and drops a last line that was cut short. */
async function* linesOf(chunks: AsyncIterable<Uint8Array>, connection: Connection): AsyncGenerator<string> {
  const decoder = new TextDecoder();
  let open = '';
  try {
    for await (const chunk of chunks) {
      const lines = decoder.decode(chunk, { stream: true }).split('\n');
      lines[0] = open + lines[0];
      open = lines.pop() ?? '';
      yield* lines;
    }
  } catch (error) {
    connection.lost(error);
  }
}
