import { setTimeout as sleep } from 'node:timers/promises';
import { hasCode, WikiError } from '../errors.js';
import type { Change } from '../items/index.js';
import type { FollowOptions } from './api.js';
import type { Connection } from './connection.js';

/** A stream counts as lost after it has missed three of the server's heartbeats. */
const silenceMs = 45_000;
const shortestPauseMs = 100;
const longestPauseMs = 3000;

/** Yields every change once and in order. It reconnects after any loss, but throws if the first connection fails. */
export async function* follow(connection: Connection, { since, glob, signal }: FollowOptions): AsyncGenerator<Change> {
  let hasConnected = false;
  let pauseMs = shortestPauseMs;
  let lastRev = since;
  /** When revision `lastRev` was made. Another history may have a revision of that number, but not of that time. */
  let lastTime: string | undefined;
  while (!signal?.aborted) {
    try {
      const call = { query: { since: lastRev, glob }, headers: { accept: 'text/event-stream' }, timeoutMs: silenceMs };
      const { headers, body } = await connection.open('/changes', { ...call, signal });
      if (headers['tbitems-revision'] === undefined) {
        await body.dump();
        throw new WikiError('bad_request', 'The answer is not a stream of changes. Check the URL.');
      }
      const time = headers['tbitems-revision-time']?.toString();
      if (time !== undefined && lastTime !== undefined && time !== lastTime) {
        body.on('error', () => {}).destroy();
        const finding = `Revision ${lastRev} is not the one that it was, so history was begun anew or restored from a backup.`;
        throw new WikiError('not_found', `${finding} Read what you need afresh, and follow from now.`);
      }
      lastRev = Number(headers['tbitems-revision']);
      lastTime = time;
      hasConnected = true;
      pauseMs = shortestPauseMs;
      for await (const { rev, changes } of revisionsIn(body, connection)) {
        lastTime = changes[0]?.time ?? lastTime;
        yield* changes;
        lastRev = rev;
        if (signal?.aborted) return;
      }
    } catch (error) {
      if (signal?.aborted) return;
      if (!hasConnected || !hasCode(error, 'unavailable', 'internal')) throw error;
    }
    // The pause is random, so that a restarted server does not meet all its followers at once.
    await sleep(pauseMs * (0.5 + Math.random() / 2), undefined, { signal }).catch(() => {});
    pauseMs = Math.min(pauseMs * 2, longestPauseMs);
  }
}

/** Yields only whole revisions, whose last event has an id. The server sends a partial one again on reconnection. */
async function* revisionsIn(
  chunks: AsyncIterable<Uint8Array>,
  connection: Connection,
): AsyncGenerator<{ rev: number; changes: Change[] }> {
  let changes: Change[] = [];
  let rev: number | undefined;
  let isProblem = false;
  for await (const line of linesOf(chunks, connection)) {
    if (line === 'event: problem') {
      isProblem = true;
    } else if (line.startsWith('id:')) {
      rev = Number(line.slice('id:'.length));
    } else if (line.startsWith('data:')) {
      const data = line.slice('data:'.length);
      if (isProblem) throw connection.refusal(404, data);
      changes.push(JSON.parse(data));
    } else if (line === '' && rev !== undefined) {
      yield { rev, changes };
      changes = [];
      rev = undefined;
    }
  }
}

/** Unlike `readline`, this reads no further than it is asked to, and drops a last line that was cut short. */
async function* linesOf(chunks: AsyncIterable<Uint8Array>, connection: Connection): AsyncGenerator<string> {
  const decoder = new TextDecoder();
  let unfinished = '';
  try {
    for await (const chunk of chunks) {
      const lines = decoder.decode(chunk, { stream: true }).split('\n');
      lines[0] = unfinished + lines[0];
      unfinished = lines.pop() ?? '';
      yield* lines;
    }
  } catch (error) {
    connection.lost(error);
  }
}
