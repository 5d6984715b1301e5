import { afterFolders } from './names/is-path.js';

/** Whether a table on the command line is a `source_spec` with a wildcard, and not a resource string. */
export const isPattern = (subject: string): boolean => /^[^#]*\*|[#/]\*(?:\/|$)/.test(afterFolders(subject));
