import { inject } from 'light-my-request';
import { onTestFinished } from 'vitest';
import { buildApp } from '../../src/server/app.js';
import { Access, parseToken } from '../../src/server/auth/access.js';
import { openServices } from '../../src/services.js';
import { makeFolder } from './wiki.js';

export const encode = (resource) => resource.split('/').map(encodeURIComponent).join('/');

/**
 * The real app on a scratch folder, closed when the test ends.
 * @param options those of `openWiki` and `buildApp`, and `tokens` as ROLE:NAME:SECRET with `anonymousRead`;
 * `location` is a store to use in place of the scratch folder
 */
export async function makeApp(pages = {}, options = {}) {
  const folder = makeFolder(pages);
  const services = await openServices(options.location ?? folder.dir, options);
  const tokens = (options.tokens ?? []).map((token) => parseToken(token, 'A test token'));
  const app = await buildApp(services, { access: new Access(tokens, options.anonymousRead), ...options });
  onTestFinished(async () => {
    await app.close();
    await services.close();
  });

  /** A string or Buffer body goes as text, and anything else as JSON. */
  const send = async (method, url, body, headers = {}) => {
    const isText = typeof body === 'string' || Buffer.isBuffer(body);
    const type = body === undefined ? {} : { 'content-type': isText ? 'text/plain' : 'application/json' };
    const payload = isText ? body : JSON.stringify(body);
    await app.ready();
    return inject(app.routing, { method, url, payload, headers: { ...type, ...headers } });
  };
  const item = (method) => (resource, body, headers) => send(method, `/items/${encode(resource)}`, body, headers);
  return {
    ...folder,
    ...services,
    app,
    send,
    get: (resource, query = '', headers = {}) =>
      send('GET', `/items/${encode(resource)}${query && `?${query}`}`, undefined, headers),
    put: item('PUT'),
    patch: item('PATCH'),
    post: item('POST'),
    delete: item('DELETE'),
    write: (edits, more) => send('POST', '/write', { edits, ...more }),
    /** Starts listening on a free loopback port, and answers with the base URL. */
    listen: () => app.listen({ host: '127.0.0.1', port: 0 }),
  };
}
