import type { FastifyRequest } from 'fastify';
import { WikiError } from '../../../errors.js';
import type { Access, Caller } from '../../auth/access.js';

/** What follows `/fuego` in a URL: perhaps a token, and then the script or a download. */
export interface FuegoAddress {
  /** Empty if there is none. */
  readonly secret: string;
  /** After `fserver.py/`: the name of a list for people. */
  readonly list?: string;
  /** After `fserver-data/`: the path of a download. */
  readonly download?: string;
}

const addressForm = /^(?:(?<secret>.*?)\/?)(?:fserver-data\/(?<download>.+)|fserver\.py(?:\/(?<list>[a-z-]+))?)$/s;

export function addressOf({ params }: FastifyRequest): FuegoAddress {
  const { '*': path = 'fserver.py' } = params as { '*'?: string };
  const address = addressForm.exec(path.split('/').filter(Boolean).join('/'))?.groups;
  if (!address) throw new WikiError('not_found', 'The address must end in /fserver.py.');
  return { ...address, secret: address.secret ?? '' };
}

export const needsToken = (): WikiError =>
  new WikiError('unauthorized', "This needs a valid token. Put it in the server's address: /fuego/SECRET/fserver.py.");

export function callerOf(request: FastifyRequest, access: Access): Caller {
  const { secret } = addressOf(request);
  const caller = secret !== '' && access.tokensOn ? access.callerFor(secret) : request.caller;
  if (!caller) throw needsToken();
  return caller;
}

/**
 * Where the sender of a request finds the downloads. Fuego's client sends no credentials for them either, so they lie
 * under its token unless anyone may read. A proxy that removes a prefix from the path names it in a header.
 */
export function downloadRoot(request: FastifyRequest, access: Access): string {
  const proxyPrefix = /^(?:\/[\w.~%+@:-]+)+(?=\/?$)/.exec(String(request.headers['x-forwarded-prefix']))?.[0] ?? '';
  const { secret } = addressOf(request);
  const tokenPrefix = secret === '' || access.anonymous ? '' : `/fuego/${encodeURIComponent(secret)}`;
  return `${proxyPrefix}${tokenPrefix}/fserver-data`;
}
