import pg from 'pg';
import { WikiError } from '../../errors.js';

/** What tbitems itself reads from a store's URL. The driver reads the rest. */
export interface UrlSettings {
  /** The schema that holds the tables. Without one, the session's `search_path` decides. */
  readonly schema: string | undefined;
  readonly queryTimeoutMs: number | undefined;
  /** The `search_path` that `options` asks for. */
  readonly searchPath: string | undefined;
}

/** PostgreSQL would cut a longer name short, so two names could mean one schema. */
const mostNameBytes = 63;
/** Neither PostgreSQL nor Node takes a longer timeout. */
const longestTimeoutMs = 2 ** 31 - 1;

/** An @ in the path is the sign of an unescaped password, whose pieces would be taken for a host and a database. */
const urlShape = /^postgres(?:ql)?:\/\/[^/?#]*(?:\/[^@?#]*)?(?<query>\?[^#@]*(?:=[^#]*)?)?$/;
const shapeAdvice =
  'it should read postgres://USER:PASSWORD@HOST:PORT/DATABASE, with any / ? # or % in the password escaped';

const unusable = (fault: string): WikiError =>
  new WikiError('bad_request', `The store's URL cannot be used: ${fault}.`);

/** Checks a store's URL. No error quotes it, as it may hold a password. */
export function readStoreUrl(url: string): UrlSettings {
  const match = urlShape.exec(url);
  if (!match) throw unusable(shapeAdvice);
  // As in the driver, the last of several parameters with one name counts.
  const parameters = Object.fromEntries(new URLSearchParams(match.groups?.query));
  try {
    new pg.Client(url);
  } catch (error) {
    throw unusable(driverFault(error as NodeJS.ErrnoException, parameters));
  }

  const { schema, query_timeout: timeout, options } = parameters;
  if (schema !== undefined && (schema === '' || schema.includes('\0') || Buffer.byteLength(schema) > mostNameBytes)) {
    throw unusable(`schema must be a name of 1 to ${mostNameBytes} bytes`);
  }
  const queryTimeoutMs = timeout ? Math.ceil(Number(timeout)) : undefined;
  if (queryTimeoutMs !== undefined && !(queryTimeoutMs >= 1 && queryTimeoutMs <= longestTimeoutMs)) {
    throw unusable(`query_timeout must be a number of milliseconds from 1 to ${longestTimeoutMs}`);
  }
  return { schema, queryTimeoutMs, searchPath: searchPathIn(options || process.env.PGOPTIONS || '') };
}

/** In `options`, spaces part the arguments, and a backslash escapes the next character. */
function searchPathIn(options: string): string | undefined {
  const settings = [...options.matchAll(/search[_-]path=((?:\\.|\S)+)/gi)];
  return settings.at(-1)?.[1]?.replace(/\\(.)/g, '$1');
}

function driverFault({ code, syscall, path, message }: NodeJS.ErrnoException, given: Record<string, string>): string {
  if (syscall) {
    // The error of reading a folder has no path.
    const suspects = ['sslrootcert', 'sslcert', 'sslkey'].filter(
      (name) => given[name] && (!path || given[name] === path),
    );
    return `the file that ${suspects.join(' or ')} names cannot be read (${code})`;
  }
  if (message.includes('sslrootcert')) return 'sslmode=verify-ca needs sslrootcert=FILE';
  return shapeAdvice;
}
