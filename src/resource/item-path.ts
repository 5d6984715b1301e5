/** Where the API has an item. */
export const itemPath = (resource: string): string =>
  `/items/${encodeURIComponent(resource.toWellFormed()).replaceAll('%2F', '/')}`;
