import type { PageRename, StoredChange } from '../../store/page-store.js';

/**
 * What a revision did to one page: its names before and after. One of them is missing if it created or deleted the
 * page.
 */
export type PageStep =
  | { readonly from: string; readonly to: string }
  | { readonly from: string; readonly to?: undefined }
  | { readonly from?: undefined; readonly to: string };

/**
 * History lists changes by name, and one name can lose a page and gain another in one revision. This lists them by
 * page.
 */
export function pageSteps(changes: readonly StoredChange[], renames: readonly PageRename[]): PageStep[] {
  const left = new Set(renames.map(({ from }) => from));
  const reached = new Set(renames.map(({ to }) => to));
  const steps: PageStep[] = [...renames];
  for (const { page, action } of changes) {
    const hadOwnPage = action !== 'created' && !left.has(page);
    const hasOwnPage = action !== 'deleted' && !reached.has(page);
    if (hadOwnPage && hasOwnPage) steps.push({ from: page, to: page });
    else if (hadOwnPage) steps.push({ from: page });
    else if (hasOwnPage) steps.push({ to: page });
  }
  return steps;
}
