import type { Dispatcher } from 'undici';
import { WikiError } from '../../errors.js';

/** A dispatcher that goes through the proxies that the environment names, except to the hosts in `NO_PROXY`. */
export async function dispatcherFromEnvironment(): Promise<Dispatcher> {
  const { EnvHttpProxyAgent } = await import('undici');
  // Most proxies allow a tunnel to port 443 only, so a plain HTTP request is handed to the proxy as it is.
  return new EnvHttpProxyAgent({
    httpProxy: proxyUrl('HTTP_PROXY'),
    httpsProxy: proxyUrl('HTTPS_PROXY'),
    proxyTunnel: false,
  });
}

/** Empty if there is no proxy. The error does not repeat the value, which may hold a password. */
function proxyUrl(variable: string): string {
  const value = (process.env[variable.toLowerCase()] || process.env[variable] || '').trim();
  if (value === '') return '';
  // `proxy:3128` is as usual as a whole URL.
  const url = value.includes('://') ? value : `http://${value}`;
  if (URL.canParse(url) && /^https?:\/\//i.test(url)) return url;
  throw new WikiError('unavailable', `${variable} is not the URL of an HTTP proxy, such as http://proxy:3128.`);
}
