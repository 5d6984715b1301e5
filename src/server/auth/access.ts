import { createHmac, hash, timingSafeEqual } from 'node:crypto';
import { WikiError } from '../../errors.js';

/** Each role may do all that those before it may. */
const roles = ['read', 'write', 'admin'] as const;
export type Role = (typeof roles)[number];

export interface Caller {
  /** Recorded as the author of writes. Absent when no token was used. */
  readonly name: string | undefined;
  readonly role: Role;
}

export interface AccessToken {
  readonly role: Role;
  readonly name: string;
  readonly secret: string;
}

export const sessionCookie = 'tbitems_session';
export const sessionSeconds = 30 * 24 * 60 * 60;

export const mayAct = (caller: Caller | undefined, role: Role): boolean =>
  caller !== undefined && roles.indexOf(caller.role) >= roles.indexOf(role);

/** Reads `ROLE:NAME:SECRET`. The error repeats no part of it, since any part may be a misplaced secret. */
export function parseToken(text: string, where: string): AccessToken {
  const [role, name, ...rest] = text.split(':');
  const secret = rest.join(':');
  const known = roles.find((candidate) => candidate === role);
  if (known && name && /^[!-~]+$/.test(secret)) return { role: known, name, secret };
  const rule = `ROLE is one of ${roles.join(', ')}, and SECRET is printable ASCII without spaces`;
  throw new WikiError('bad_request', `${where} is not ROLE:NAME:SECRET, where ${rule}.`);
}

const digest = (text: string): Buffer => hash('sha256', text, 'buffer');

/** Who may do what. Without tokens, everyone who can reach the server may do everything. */
export class Access {
  readonly tokensOn: boolean;
  /** The caller for a request without a token, or undefined if such a request is refused. */
  readonly anonymous: Caller | undefined;
  readonly #tokens: readonly { digest: Buffer; caller: Caller }[];

  constructor(tokens: readonly AccessToken[] = [], anonymousRead = false) {
    if (new Set(tokens.map(({ secret }) => secret)).size < tokens.length) {
      throw new WikiError('bad_request', 'Two tokens have the same secret, so their holders cannot be told apart.');
    }
    this.#tokens = tokens.map(({ role, name, secret }) => ({ digest: digest(secret), caller: { name, role } }));
    this.tokensOn = tokens.length > 0;
    if (!this.tokensOn) this.anonymous = { name: undefined, role: 'admin' };
    else if (anonymousRead) this.anonymous = { name: undefined, role: 'read' };
  }

  callerFor(secret: string): Caller | undefined {
    return this.#tokenFor(secret)?.caller;
  }

  /**
   * A cookie value that stands for a token without holding its secret. It is signed with the token, so any server
   * that has the token accepts it, and withdrawing the token ends it.
   */
  openSession(secret: string): string | undefined {
    const token = this.#tokenFor(secret);
    const expiry = Math.floor(Date.now() / 1000) + sessionSeconds;
    return token && sign(token.digest, expiry);
  }

  callerOfSession(session: string): Caller | undefined {
    const expiry = Number.parseInt(session, 10);
    if (!(expiry * 1000 > Date.now())) return undefined;
    const given = digest(session);
    return this.#tokens.filter((token) => timingSafeEqual(digest(sign(token.digest, expiry)), given))[0]?.caller;
  }

  /** Compares digests, and does not stop at a match, so that the time taken reveals no secret. */
  #tokenFor(secret: string): { digest: Buffer; caller: Caller } | undefined {
    const given = digest(secret);
    return this.#tokens.filter((token) => timingSafeEqual(token.digest, given))[0];
  }
}

const sign = (key: Buffer, expiry: number): string =>
  `${expiry}.${createHmac('sha256', key).update(`session until ${expiry}`).digest('base64url')}`;
