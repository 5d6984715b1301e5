import { counted } from '../counted.js';
import { hasCode, quote, WikiError } from '../errors.js';
import { type Edit, readPages, type Wiki } from '../items/index.js';
import { pageResource } from '../resource/resource.js';
import type { FuegoCall } from './fuego-call.js';
import { required } from './fuego-form.js';
import { type PackagePages, runMembers, runPackages } from './package-kinds.js';
import { readArchive } from './read-archive.js';

const noSuchRun = (id: string): WikiError => new WikiError('not_found', `There is no run ${quote(id)}.`);

function pagesOfRun(id: string): Required<PackagePages> {
  if (!/^run-[^/]+$/.test(id)) throw noSuchRun(id);
  return runPackages.pagesOf(id) as Required<PackagePages>;
}

export async function getRunUrl({ wiki, form, downloadPath }: FuegoCall): Promise<string> {
  const id = required(form, 'run_id');
  const { archive } = pagesOfRun(id);
  if (!(await wiki.page(archive, { cache: false }))) {
    throw new WikiError('not_found', `There is no archive of the run ${quote(id)}.`);
  }
  return downloadPath(archive);
}

/** Removes whatever there is of a run's record, archive and files, in one write. */
export async function removeRun({ wiki, form, write }: FuegoCall): Promise<string> {
  const id = required(form, 'run_id');
  const { record, archive, folder } = pagesOfRun(id);
  // Listings leave out ignored pages, such as backups, so the archive is asked too for what it has unpacked.
  const unpacked = (await membersOf(wiki, archive)).map((path) => folder + path.slice(runMembers.length));
  let count = 0;
  const decide = async (): Promise<Edit[]> => {
    const listed = (await wiki.pages()).filter((page) => page.startsWith(folder));
    const candidates = [...new Set([record, archive, ...listed, ...unpacked])];
    const found = await readPages(wiki, candidates, (page) => page.pageName);
    const pages = new Set(found.filter((page) => page !== undefined));
    if (pages.size === 0) throw noSuchRun(id);
    count = pages.size;
    return [...pages].map((page): Edit => ({ op: 'remove', resource: pageResource(page) }));
  };
  await write(decide, { unlimited: true });
  await wiki.removeEmptyFolder(folder.slice(0, -1));
  return `The run ${id} was removed: ${counted(count, 'page')}.\n`;
}

/** The paths of a run's files in its archive. Damage only ends the list, since such a run must be removable too. */
async function membersOf(wiki: Wiki, archive: string): Promise<string[]> {
  const page = await wiki.page(archive, { cache: false });
  const paths: string[] = [];
  const notePath = (path: string): boolean => {
    if (path.startsWith(runMembers)) paths.push(path);
    return false;
  };
  try {
    if (page) await readArchive(page.snapshot.bytes, notePath, wiki.limits);
  } catch (error) {
    if (!hasCode(error, 'invalid', 'too_large')) throw error;
  }
  return paths;
}
