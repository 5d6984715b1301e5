import { WikiError } from '../../errors.js';

const longestGlob = 1024;
/** Each `*` multiplies the ways in which a name can fail to match. */
const mostStars = 8;

/** The text that every name matching a glob starts with. */
export const globPrefix = (glob = ''): string => glob.slice(0, glob.search(/[*?[{\\]|$/));

/** Tests page names against a glob: `*` within a folder, `**` across folders, `?`, `[abc]` and `{a,b}`. */
export async function globMatcher(glob: string): Promise<(page: string) => boolean> {
  if (glob.length > longestGlob || (glob.match(/\*+/g)?.length ?? 0) > mostStars) {
    throw new WikiError('too_large', `A glob may have ${longestGlob} characters and ${mostStars} stars.`, {
      limit: longestGlob,
    });
  }
  const { Minimatch } = await import('minimatch');
  const pattern = new Minimatch(glob, { noext: true, nocomment: true, nonegate: true, braceExpandMax: 256 });
  return (page) => pattern.match(page);
}
