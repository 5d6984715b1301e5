import { createRequire } from 'node:module';
import type * as Library from 'minimatch';
import { WikiError } from '../errors.js';

const longestGlob = 1024;
/** Each `*` multiplies the ways in which a name can fail to match. */
const mostStars = 8;

let library: typeof Library | undefined;

/**
 * Compiles a glob for page names: `*` within a folder, `**` across folders, `?`, `[abc]` and `{a,b}`.
 * @throws WikiError `too_large`
 */
export function compileGlob(glob: string): Library.Minimatch {
  if (glob.length > longestGlob || (glob.match(/\*+/g)?.length ?? 0) > mostStars) {
    throw new WikiError('too_large', `A glob may have ${longestGlob} characters and ${mostStars} stars.`, {
      limit: longestGlob,
    });
  }
  library ??= createRequire(import.meta.url)('minimatch') as typeof Library;
  return new library.Minimatch(glob, { noext: true, nocomment: true, nonegate: true, braceExpandMax: 256 });
}
