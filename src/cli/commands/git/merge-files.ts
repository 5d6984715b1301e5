import { mergePages, PageSnapshot } from '../../../items/index.js';
import { defaultLimits } from '../../../limits.js';
import { note } from '../../output/print.js';
import { overwriteFile, pageAt, readFile } from './files.js';

export interface MergeFlags {
  name?: string;
  content?: string;
  markerSize: number;
  oursLabel?: string;
  theirsLabel?: string;
  /** The exit code for a conflict. */
  conflictCode: number;
}

const mostConflictsNamed = 100;

/** Git fills in `%X` and `%Y` from version 2.44 on. An older one passes them as they are. */
const labelOf = (given: string | undefined, otherwise: string): string =>
  !given || /^%[XY]$/.test(given) ? otherwise : given.replace(/[\r\n]+/g, ' ');

/** Overwrites our file with the merge. If this throws, the file is as it was. */
export async function mergeFiles(
  files: { base: string; ours: string; theirs: string },
  flags: MergeFlags,
): Promise<void> {
  const { pageBytes, nesting } = defaultLimits;
  const { markerSize, name = files.ours } = flags;
  const labels = { ours: labelOf(flags.oursLabel, 'ours'), theirs: labelOf(flags.theirsLabel, 'theirs') };
  const { page, settings } = pageAt(name, flags.content, pageBytes);

  // What the wiki ignores, such as source code beside its pages, stays git's business.
  if (flags.name !== undefined && settings.ignored.hasPage(page)) {
    const { runGit } = await import('./run-git.js');
    const options = [`--marker-size=${markerSize}`, '-L', labels.ours, '-L', 'base', '-L', labels.theirs];
    const words = ['merge-file', ...options, '--', files.ours, files.base, files.theirs];
    // Git exits with the number of conflicts, up to 127.
    if (runGit('.', words, { highestCode: 127 }).code > 0) process.exitCode = flags.conflictCode;
    return;
  }

  const read = (file: string): PageSnapshot =>
    PageSnapshot.of(page, readFile(file, pageBytes), nesting, settings.rulesFor(page));
  const pages = { base: read(files.base), ours: read(files.ours), theirs: read(files.theirs) };
  const { bytes, conflicts } = mergePages(pages, { labels, markerSize });
  if (!bytes.equals(pages.ours.bytes)) overwriteFile(files.ours, bytes);

  for (const { resource, detail, line } of conflicts.slice(0, mostConflictsNamed)) {
    note(`${name}:${line}: conflict in ${resource}: ${detail}`);
  }
  if (conflicts.length > mostConflictsNamed) note(`${name}: and ${conflicts.length - mostConflictsNamed} more`);
  if (conflicts.length > 0) process.exitCode = flags.conflictCode;
}
