import { isIP } from 'node:net';
import { fastifyCookie } from '@fastify/cookie';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { quote, WikiError } from '../../errors.js';
import { type Access, type Caller, mayAct, type Role, sessionCookie } from './access.js';

declare module 'fastify' {
  interface FastifyRequest {
    /** Absent only on a public route, for someone without a valid token. */
    caller: Caller | undefined;
  }
  interface FastifyContextConfig {
    /** The role that a route needs. By default `read` for GET, and `write` for the rest. */
    role?: Role;
    /** The route needs no token, or decides for itself. Other sites are still kept out. */
    public?: boolean;
  }
}

export interface SiteRules {
  /** Other sites whose pages may call the API. */
  allowOrigins?: readonly string[];
  /** Without tokens: names, besides those of loopback, by which the server may be reached. */
  allowHosts?: readonly string[];
  /** Without tokens: whether it may be reached by any IP address. */
  allowAddresses?: boolean;
}

export const isLoopback = (host: string): boolean =>
  /^(?:127(?:\.\d{1,3}){3}|(?:[\w-]+\.)*localhost|::1|\[::1\])$/i.test(host);

const isSafe = ({ method }: FastifyRequest): boolean => method === 'GET' || method === 'HEAD' || method === 'OPTIONS';

/** Checks every request: where it comes from, who sends it, and whether their role is enough. */
export function guardRoutes(app: FastifyInstance, access: Access, rules: SiteRules): void {
  app.decorateRequest('caller', undefined);
  // The last host that passed is remembered, since nearly every request names the same one.
  let checkedHost: string | undefined;
  app.addHook('onRequest', (request, _reply, done) => {
    const { authorization, host } = request.headers;
    if (!access.tokensOn && host !== checkedHost) checkHost(request, rules);
    checkedHost = host;
    // Any site can make a browser send our cookie, or reach a server without tokens. No site can make
    // it send a bearer token, so a request that has one needs no check of its origin.
    if (!access.tokensOn || (authorization === undefined && !isSafe(request))) checkOrigin(request, rules);
    request.caller = identify(request, access);
    // An admin may use every route, which spares building `routeOptions` for the request.
    if (request.caller?.role !== 'admin') {
      const { config } = request.routeOptions;
      const defaultRole = isSafe(request) ? 'read' : 'write';
      if (!config.public) requireRole(request.caller, config.role ?? defaultRole);
    }
    done();
  });
}

export function requireRole(caller: Caller | undefined, role: Role): void {
  if (mayAct(caller, role)) return;
  if (caller?.name === undefined) {
    throw new WikiError('unauthorized', 'This needs a valid token. Send it as "Authorization: Bearer SECRET".');
  }
  throw new WikiError('forbidden', `This needs the role ${role}, and the token of ${caller.name} has ${caller.role}.`);
}

function identify({ headers }: FastifyRequest, access: Access): Caller | undefined {
  if (!access.tokensOn) return access.anonymous;
  if (headers.authorization !== undefined) {
    const secret = /^Bearer +(\S+)$/i.exec(headers.authorization)?.[1];
    return secret === undefined ? undefined : access.callerFor(secret);
  }
  // The cookie plugin's hooks run only on the browser's routes, so the header is parsed here.
  const session = fastifyCookie.parse(headers.cookie ?? '')[sessionCookie];
  const caller = session === undefined ? undefined : access.callerOfSession(session);
  return caller ?? access.anonymous;
}

/** Stops DNS rebinding: a site that points its name at 127.0.0.1 would count as this server's own origin. */
function checkHost({ headers }: FastifyRequest, { allowHosts = [], allowAddresses }: SiteRules): void {
  const host = (headers.host ?? 'localhost').replace(/:\d*$/, '').toLowerCase();
  if (isLoopback(host) || allowHosts.includes(host) || (allowAddresses && isIP(host.replace(/^\[|\]$/g, '')))) return;
  throw new WikiError(
    'forbidden',
    `Without tokens, this server does not answer to the name ${quote(host)}. Start it with --allow-host or --token.`,
  );
}

function checkOrigin(request: FastifyRequest, { allowOrigins = [] }: SiteRules): void {
  const { origin, host, 'sec-fetch-site': site } = request.headers;
  if (site === 'same-origin') return;
  if (origin === undefined) {
    // Programs send neither header, and a browser sends `none` for what the user opened directly.
    if (isSafe(request) || site === undefined || site === 'none') return;
  } else if (origin === `http://${host}` || origin === `https://${host}` || allowOrigins.includes(origin)) {
    return;
  }
  const sender = origin === undefined ? 'other sites' : quote(origin);
  throw new WikiError(
    'forbidden',
    `Pages of ${sender} may not use this server. Start it with --allow-origin to let them.`,
  );
}
