import { compileGlob } from '../../settings/compile-glob.js';

/** The text that every name matching a glob starts with. */
export const globPrefix = (glob = ''): string => glob.slice(0, glob.search(/[*?[{\\]|$/));

/** Tests page names against a glob: `*` within a folder, `**` across folders, `?`, `[abc]` and `{a,b}`. */
export async function globMatcher(glob: string): Promise<(page: string) => boolean> {
  const pattern = compileGlob(glob);
  return (page) => pattern.match(page);
}
