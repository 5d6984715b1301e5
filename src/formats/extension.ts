/** The format that a page's extension hints at. */
export function hintedFormat(pageName: string): 'json' | 'yaml' | undefined {
  if (/\.json$/i.test(pageName)) return 'json';
  return /\.ya?ml$/i.test(pageName) ? 'yaml' : undefined;
}
