import cors from '@fastify/cors';
import type { TypeBoxTypeProvider } from '@fastify/type-provider-typebox';
import Fastify from 'fastify';
import { stringifyJson } from '../formats/data-json.js';
import type { Services } from '../services.js';
import { describeRoutes } from './api/openapi.js';
import type { App, RouteGroup } from './api/route-group.js';
import { changeRoutes } from './api/routes/change-routes.js';
import { checkRoutes } from './api/routes/check-routes.js';
import { dataRoutes } from './api/routes/data-routes.js';
import { fileRoutes } from './api/routes/file-routes.js';
import { fuegoRoutes } from './api/routes/fuego-routes.js';
import { healthRoutes } from './api/routes/health-routes.js';
import { historyRoutes } from './api/routes/history-routes.js';
import { itemRoutes } from './api/routes/item-routes.js';
import { linkRoutes } from './api/routes/link-routes.js';
import { revisionRoutes } from './api/routes/revision-routes.js';
import { searchRoutes } from './api/routes/search-routes.js';
import { tableRoutes } from './api/routes/table-routes.js';
import { writeRoutes } from './api/routes/write-routes.js';
import { Access } from './auth/access.js';
import { guardRoutes, type SiteRules } from './auth/guard.js';
import { answerWithProblems, sendProblem, toWikiError } from './http/problem-document.js';
import { parseBodies } from './http/request-body.js';
import { declineLargeBodies } from './http/unread-body.js';
import { validateRequests } from './http/validation.js';
import { takeIdempotencyKeys } from './retries/idempotency.js';
import { sendUnknownAddress, webRoutes } from './web/routes.js';

export interface AppOptions extends SiteRules {
  /** By default there are no tokens. */
  access?: Access;
}

const routeGroups: readonly RouteGroup[] = [
  healthRoutes,
  itemRoutes,
  fileRoutes,
  writeRoutes,
  tableRoutes,
  historyRoutes,
  revisionRoutes,
  changeRoutes,
  searchRoutes,
  linkRoutes,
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
  answerWithProblems(app, limits, (reply) => sendUnknownAddress(reply, access));
  app.setSerializerCompiler(() => stringifyJson);
  if (allowOrigins.length) {
    const methods = ['GET', 'PUT', 'PATCH', 'POST', 'DELETE'];
    await app.register(cors, {
      origin: [...allowOrigins],
      methods,
      strictPreflight: false,
      exposedHeaders: [
        'allow',
        'content-range',
        'etag',
        'idempotent-replayed',
        'location',
        'tbitems-format-change',
        'tbitems-revision',
        'tbitems-revision-time',
      ],
    });
  }
  guardRoutes(app, access, options);
  await describeRoutes(app);
  takeIdempotencyKeys(app, services, (past) => buildApp(past, options));
  for (const addRoutes of routeGroups) addRoutes(app, { ...services, access });
  await app.register(webRoutes, { ...services, access });
  return app;
}
