import type { AddressInfo } from 'node:net';
import { setFlagsFromString } from 'node:v8';
import { quote, WikiError } from '../../../errors.js';
import type { App } from '../../../server/api/route-group.js';
import type { AppOptions } from '../../../server/app.js';
import { Access, parseToken } from '../../../server/auth/access.js';
import { isLoopback } from '../../../server/auth/guard.js';
import type { openStore } from '../../../store/open-store.js';
import { openFromFlags, type WikiFlags } from '../../options.js';
import { readTokenFile } from './token-file.js';

export interface ServeFlags extends WikiFlags {
  port: number;
  host: string;
  token?: string[];
  tokenFile?: string;
  anonymousRead?: boolean;
  allowOrigin?: string[];
  allowHost?: string[];
  insecure?: boolean;
}

/** How long requests in progress get to finish once the server is told to stop. */
const graceMs = 10_000;

/** Serves until SIGINT or SIGTERM, and then finishes the requests and writes in progress. */
export async function serve(flags: ServeFlags, open?: typeof openStore): Promise<void> {
  // While a server first reads its pages, requests are slow, and V8 may conclude for good that their objects live long.
  // In about one start in four, collecting garbage then took a third of the time of all later reads.
  setFlagsFromString('--no-allocation-site-pretenuring');
  const options = await appOptionsOf(flags);
  // The routes load while the wiki is being opened, which waits for a first scan of its pages.
  const routes = import('../../../server/app.js');
  const onError = (error: Error): void => console.error(`tbitems: ${error.message}`);
  const services = await openFromFlags(flags, { follow: true, onError }, open);
  try {
    const app = await (await routes).buildApp(services, options);
    const stopped = nextSignal();
    const url = await listen(app, flags);
    console.log(
      `Serving ${flags.store ? 'the database' : flags.content} at ${url}/ (the API is described at ${url}/docs)`,
    );
    await stopped;
    await close(app);
  } finally {
    await services.close();
  }
}

async function appOptionsOf(flags: ServeFlags): Promise<AppOptions> {
  const tokens = (flags.token ?? []).map((text, index) => parseToken(text, `Token ${index + 1}`));
  if (flags.tokenFile !== undefined) tokens.push(...(await readTokenFile(flags.tokenFile, flags)));
  if (!tokens.length && !isLoopback(flags.host) && !flags.insecure) {
    const risk = `On ${flags.host} without a token, anyone who reaches the server could change every page.`;
    throw new WikiError('bad_request', `${risk} Add --token ROLE:NAME:SECRET, or --insecure if that is what you want.`);
  }
  return {
    access: new Access(tokens, flags.anonymousRead),
    allowOrigins: flags.allowOrigin?.map(toOrigin),
    allowHosts: [...(flags.allowHost ?? []), ...(flags.insecure ? [flags.host] : [])].map((host) => host.toLowerCase()),
    allowAddresses: flags.insecure,
  };
}

function toOrigin(text: string): string {
  const origin = URL.canParse(text) ? new URL(text).origin : 'null';
  if (origin !== 'null') return origin;
  throw new WikiError('bad_request', `${quote(text)} is not an origin, such as https://dashboard.example.org.`);
}

async function listen(app: App, { host, port }: ServeFlags): Promise<string> {
  try {
    await app.listen({ host, port });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const cause = code === 'EADDRINUSE' ? 'it is in use. Choose another with --port.' : message;
    throw new WikiError('unavailable', `Cannot listen on port ${port} of ${host}: ${cause}`, {}, { cause: error });
  }
  return `http://${host.includes(':') ? `[${host}]` : host}:${(app.server.address() as AddressInfo).port}`;
}

/**
 * The listeners are never removed: under `npm start` one Ctrl-C arrives twice, from the terminal and
 * from npm, and the second would kill the server while it finishes its writes.
 */
function nextSignal(): Promise<void> {
  return new Promise((resolve) => {
    process.on('SIGINT', resolve).on('SIGTERM', resolve);
  });
}

async function close(app: App): Promise<void> {
  const deadline = Date.now() + graceMs;
  // A kept-alive connection becomes idle only once its request is answered.
  const sweep = setInterval(() => {
    if (Date.now() < deadline) app.server.closeIdleConnections();
    else app.server.closeAllConnections();
  }, 50);
  await app.close();
  clearInterval(sweep);
}
