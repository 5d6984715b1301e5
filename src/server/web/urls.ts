import { wikiUrl } from '../../render/core/item-urls.js';

export type Parameters = Readonly<Record<string, string | number | readonly string[] | undefined>>;

export function actionUrl(resource: string, action: string, parameters: Parameters = {}): string {
  const query = new URLSearchParams({ action });
  for (const [name, values] of Object.entries(parameters)) {
    for (const value of [values ?? []].flat()) query.append(name, String(value));
  }
  return `${wikiUrl(resource)}?${query}`;
}

export const relativeUrl = (url: URL): string => url.pathname + url.search + url.hash;

/** `URL` needs an origin to parse a path, so it gets one that is never used. */
export const urlFromPath = (path: string): URL => new URL(path, 'http://wiki.invalid');

/** The `back` parameter, accepted only for the wiki's own screens, so that no link can redirect to another site. */
export function backUrl(url: URL, otherwise: string): string {
  const back = url.searchParams.get('back');
  const path = back?.startsWith('/wiki/') ? relativeUrl(urlFromPath(back)) : '';
  return path.startsWith('/wiki/') ? path : otherwise;
}

/** A parameter that is a whole number from 0. */
export function countIn(url: URL, name: string): number | undefined {
  const text = url.searchParams.get(name) ?? '';
  return /^\d{1,15}$/.test(text) ? Number(text) : undefined;
}
