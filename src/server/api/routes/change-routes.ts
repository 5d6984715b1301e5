import { hasCode, quote, WikiError } from '../../../errors.js';
import type { Change } from '../../../items/index.js';
import { problemDocument } from '../../http/problem-document.js';
import { prefersToJson } from '../accept.js';
import { EventStream } from '../event-stream.js';
import type { RouteGroup } from '../route-group.js';
import { Count, Exact, glob, ProblemReply, Reply } from '../schemas/common-schemas.js';
import { lastEventId, streamStart } from '../schemas/header-schemas.js';
import Type from '../schemas/typebox.js';
import { revisionFacts } from './history-routes.js';

const schema = {
  tags: ['History'],
  operationId: 'listChanges',
  summary: 'List or follow changes',
  description:
    'With Accept: text/event-stream, each change is an event, and Last-Event-ID takes the place of `since`. ' +
    'A `since` that was pruned, or is ahead of history, gets 404; an open stream ends with the event `problem`.',
  querystring: Exact({
    since: Type.Optional(
      Count('The last revision already seen. By default a list starts where history does, and a stream now.'),
    ),
    glob,
    limit: Type.Optional(Type.Integer({ minimum: 1, maximum: 100_000, description: 'For a list; 1,000 by default.' })),
  }),
  headers: Type.Object(lastEventId),
  response: {
    200: Reply(
      'Oldest first.',
      {
        'application/json': Type.Object({
          changes: Type.Array(
            Type.Object({ ...revisionFacts, page: Type.String(), resources: Type.Array(Type.String()) }),
          ),
          last: Type.Integer({ description: 'The `since` for the next request.' }),
          shortened: Type.Optional(Type.Boolean({ description: 'True if the reply ended early because of its size.' })),
        }),
        'text/event-stream': Type.String(),
      },
      streamStart,
    ),
    default: ProblemReply,
  },
};

const prefersStream = prefersToJson('text/event-stream');

export const changeRoutes: RouteGroup = (app, { wiki }) => {
  const streams = new Set<EventStream>();
  app.addHook('preClose', async () => {
    for (const stream of streams) stream.end();
  });

  app.get('/changes', { schema, exposeHeadRoute: false }, async (request, reply) => {
    const { query, headers } = request;
    if (!prefersStream(request, reply)) return wiki.changes(query.since, query);
    const since = resumedFrom(headers['last-event-id']) ?? query.since ?? (await wiki.revision());
    const ended = new AbortController();
    let stream: EventStream | undefined;
    try {
      for await (const { changes, time } of wiki.followBatches(since, query.glob, ended.signal)) {
        if (stream) {
          await stream.send(changes.map(toEvent).join(''));
          continue;
        }
        // The stream opens with the first batch, which is empty. Until then, an error can still set the status.
        if (time !== undefined) reply.header('tbitems-revision-time', time);
        stream = new EventStream(reply.header('tbitems-revision', since), ended);
        streams.add(stream);
        await stream.send(`: changes after revision ${since}\nid: ${since}\n\n`);
      }
    } catch (error) {
      if (!stream || !hasCode(error, 'not_found')) throw error;
      stream.endWith(`event: problem\ndata: ${problemDocument(error)}\n\n`);
    } finally {
      if (stream) streams.delete(stream);
      stream?.end();
    }
  });
};

/** Only the last event of a revision has the id, so that a reader cut off within one gets all of it again. */
function toEvent(change: Change, index: number, changes: readonly Change[]): string {
  const id = changes[index + 1]?.rev === change.rev ? '' : `id: ${change.rev}\n`;
  return `${id}data: ${JSON.stringify(change)}\n\n`;
}

function resumedFrom(header: string | string[] | undefined): number | undefined {
  if (header === undefined || header === '') return undefined;
  if (/^\d{1,15}$/.test(String(header))) return Number(header);
  throw new WikiError('bad_request', `Last-Event-ID is a revision number, not ${quote(String(header))}.`);
}
