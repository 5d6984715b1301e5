import { quote, WikiError } from '../../errors.js';
import type { Change } from '../../items/feed.js';
import { EventStream } from '../event-stream.js';
import type { RouteGroup } from '../route-group.js';
import { Count, Exact, ProblemReply, Reply } from '../schemas.js';
import Type from '../typebox.js';
import { revisionFacts } from './history.js';

const schema = {
  tags: ['History'],
  summary: 'List or follow changes',
  description: 'With Accept: text/event-stream, each change is an event, and Last-Event-ID takes the place of `since`.',
  querystring: Exact({
    since: Type.Optional(
      Count('The last revision already seen. By default a list starts where history does, and a stream now.'),
    ),
    glob: Type.Optional(Type.String({ description: 'Only pages whose names match.' })),
    limit: Type.Optional(Type.Integer({ minimum: 1, maximum: 100_000, description: 'For a list; 1,000 by default.' })),
  }),
  response: {
    200: Reply('Oldest first.', {
      'application/json': Type.Object({
        changes: Type.Array(
          Type.Object({ ...revisionFacts, page: Type.String(), resources: Type.Array(Type.String()) }),
        ),
        last: Type.Integer({ description: 'The `since` for the next request.' }),
      }),
      'text/event-stream': Type.String(),
    }),
    default: ProblemReply,
  },
};

export const changeRoutes: RouteGroup = (app, { wiki }) => {
  const streams = new Set<EventStream>();
  app.addHook('preClose', async () => {
    for (const stream of streams) stream.end();
  });

  app.get('/changes', { schema, exposeHeadRoute: false }, async ({ query, headers }, reply) => {
    if (!headers.accept?.includes('text/event-stream')) return wiki.changes(query.since, query);
    const since = resumedFrom(headers['last-event-id']) ?? query.since ?? (await wiki.revision());
    // While an error can still be told as one: a bad glob, or history that was pruned.
    await wiki.changes(since, { glob: query.glob, limit: 1 });

    const stream = new EventStream(reply.header('tbitems-revision', since));
    streams.add(stream);
    try {
      await stream.send(`: changes after revision ${since}\n\n`);
      for await (const { changes } of wiki.followBatches(since, query.glob, stream.signal)) {
        await stream.send(changes.map(toEvent).join(''));
      }
    } finally {
      streams.delete(stream);
      stream.end();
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
