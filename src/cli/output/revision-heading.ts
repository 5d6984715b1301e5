import type { WikiRevision } from '../../items/index.js';

/** The line above a revision's diff. */
export function revisionHeading({ rev, time, origin, author, message }: Omit<WikiRevision, 'changes'>): string {
  let who = '';
  if (origin === 'disk') who = ', found on disk';
  else if (author !== null) who = `, by ${author}`;
  return `Revision ${rev} at ${time}${who}${message === null ? '' : `: ${message}`}`;
}
