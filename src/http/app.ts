import cors from '@fastify/cors';
import type { TypeBoxTypeProvider } from '@fastify/type-provider-typebox';
import Fastify from 'fastify';
import { stringifyJson } from '../formats/json/text.js';
import type { Services } from '../services.js';
import { webRoutes } from '../web/routes.js';
import { Access } from './access.js';
import { parseBodies } from './body.js';
import { guardRoutes, type SiteRules } from './guard.js';
import { describeRoutes } from './openapi.js';
import { answerWithProblems, sendProblem, toWikiError } from './problem.js';
import type { App, RouteGroup } from './route-group.js';
import { changeRoutes } from './routes/changes.js';
import { checkRoutes } from './routes/check.js';
import { dataRoutes } from './routes/data.js';
import { fuegoRoutes } from './routes/fuego.js';
import { healthRoutes } from './routes/health.js';
import { historyRoutes } from './routes/history.js';
import { itemRoutes } from './routes/items.js';
import { searchRoutes } from './routes/search.js';
import { tableRoutes } from './routes/tables.js';
import { writeRoutes } from './routes/write.js';
import { declineLargeBodies } from './unread-body.js';
import { validateRequests } from './validation.js';

export interface AppOptions extends SiteRules {
  /** By default there are no tokens. */
  access?: Access;
}

const routeGroups: readonly RouteGroup[] = [
  healthRoutes,
  itemRoutes,
  writeRoutes,
  tableRoutes,
  historyRoutes,
  changeRoutes,
  searchRoutes,
  checkRoutes,
  dataRoutes,
  fuegoRoutes,
];

/** Long enough to upload the largest body slowly, short enough that a stalled client does not hold on for good. */
const requestTimeoutMs = 5 * 60_000;

/** The whole HTTP interface, not yet listening. Closing it leaves the services open. */
export async function buildApp(services: Services, options: AppOptions = {}): Promise<App> {
  const { limits } = services.wiki;
  const { access = new Access(), allowOrigins = [] } = options;
  const app = Fastify({
    bodyLimit: limits.bodyBytes,
    requestTimeout: requestTimeoutMs,
    return503OnClosing: false,
    // The router would read a literal "#" as the start of the query.
    rewriteUrl: ({ url = '/' }) => (url.includes('#') ? url.replaceAll('#', '%23') : url),
    frameworkErrors: (error, request, reply) => void sendProblem(reply, toWikiError(error, request, limits)),
  }).withTypeProvider<TypeBoxTypeProvider>();

  parseBodies(app, limits);
  declineLargeBodies(app, limits.bodyBytes);
  validateRequests(app);
  answerWithProblems(app, limits);
  app.setSerializerCompiler(() => stringifyJson);
  if (allowOrigins.length) {
    const methods = ['GET', 'PUT', 'PATCH', 'POST', 'DELETE'];
    await app.register(cors, {
      origin: [...allowOrigins],
      methods,
      strictPreflight: false,
      exposedHeaders: ['allow', 'etag', 'location', 'tbitems-revision', 'tbitems-revision-time'],
    });
  }
  guardRoutes(app, access, options);
  await describeRoutes(app);
  for (const addRoutes of routeGroups) addRoutes(app, { ...services, access });
  await app.register(webRoutes, { ...services, access });
  return app;
}
