import { counted } from '../counted.js';
import { hasCode, quote, WikiError } from '../errors.js';
import type { Edit, Item, Wiki } from '../items/index.js';
import type { Limits } from '../limits.js';
import { Mutex } from '../mutex.js';
import { pageResource } from '../resource/resource.js';
import { isPageName } from '../store/page-name.js';
import type { FuegoCall, FuegoUpload } from './fuego-call.js';
import { type PackageKind, packageIdOf, runMembers } from './package-kinds.js';
import { readArchive } from './read-archive.js';
import { recordOf } from './record-pages.js';

/** Packages are unpacked and stored one at a time, so that many uploads at once take the memory of one. */
const uploads = new Mutex();

const mostNamedMembers = 10;

/** Stores an uploaded archive, its record and a run's files in one write. It never replaces a page. */
export async function putPackage(kind: PackageKind, call: FuegoCall): Promise<string> {
  const { upload } = call;
  if (!upload) {
    throw new WikiError('bad_request', 'This action takes a multipart form, with the package as its file file1.');
  }
  return uploads.run(() => store(kind, upload, call));
}

async function store(kind: PackageKind, upload: FuegoUpload, { wiki, write }: FuegoCall): Promise<string> {
  const id = packageIdOf(kind, upload.name);
  const { archive, record, folder } = kind.pagesOf(id);
  if (await wiki.page(archive, { cache: false })) throw alreadyStored(archive);

  const isRecordMember = (path: string): boolean => kind.isRecordMember(path, id);
  const files = await readArchive(upload.bytes, (path) => folder !== undefined || isRecordMember(path), wiki.limits);
  const [member, recordBytes] = [...files].find(([path]) => isRecordMember(path)) ?? [];
  if (member === undefined || !recordBytes) {
    throw new WikiError('invalid', `The archive ${upload.name} does not hold ${kind.recordMember}.`);
  }
  const storedRecord = await readableRecord(wiki, record, member, recordBytes);
  const { pages, leftOut } = folder === undefined ? { pages: [], leftOut: [] } : unpack(files, folder, wiki.limits);

  const newPages: [string, Buffer][] = [[archive, upload.bytes], [record, storedRecord], ...pages];
  try {
    const edits = newPages.map(([page, bytes]) => ({ ...putBytes(page, bytes), createOnly: true }));
    // The limit on an archive's members takes the place of that on a write's edits.
    await write(() => edits, { unlimited: true });
  } catch (error) {
    throw hasCode(error, 'stale') ? alreadyStored(newPages[error.facts.edit ?? 0]?.[0] ?? archive) : error;
  }

  const lines = [`Stored ${archive} and ${record}.`];
  if (storedRecord !== recordBytes) lines.push('JSON has no NaN or Infinity, so the record has them as strings.');
  if (folder !== undefined) lines.push(`Unpacked ${counted(pages.length, 'file')} into ${folder}.`);
  if (leftOut.length > 0) {
    const names = leftOut.slice(0, mostNamedMembers).map(quote).join(', ');
    const more = leftOut.length > mostNamedMembers ? ' and others' : '';
    lines.push(`Left ${counted(leftOut.length, 'file')} in the archive only: ${names}${more}.`);
  }
  return `${lines.join('\n')}\n`;
}

const putBytes = (page: string, bytes: Buffer): Edit & { op: 'set' } => ({
  op: 'set',
  resource: pageResource(page),
  bytes,
});

const alreadyStored = (page: string): WikiError =>
  new WikiError('stale', `${page} is already stored, and an upload never replaces a page.`);

/**
 * The bytes to store as a record. One that does not parse is refused: it would be missing from every query, while its
 * lab believes that it was delivered.
 */
async function readableRecord(wiki: Wiki, record: string, member: string, bytes: Buffer): Promise<Buffer> {
  let fault = await faultOfRecord(wiki, record, bytes);
  if (!fault) return bytes;
  if (record.endsWith('.json')) {
    const quoted = quoteNonFiniteNumbers(bytes);
    fault = await faultOfRecord(wiki, record, quoted);
    if (!fault) return quoted;
  }
  throw new WikiError('invalid', `The archive's member ${quote(member)} is no record. ${fault.message}`);
}

async function faultOfRecord(wiki: Wiki, record: string, bytes: Buffer): Promise<WikiError | undefined> {
  const { items } = await wiki.write([putBytes(record, bytes)], { dryRun: true });
  try {
    recordOf(items[0] as Item);
    return undefined;
  } catch (error) {
    if (error instanceof WikiError) return error;
    throw error;
  }
}

/** Python's `json.dump` writes these numbers as bare words. Latin-1 carries every other byte through unchanged. */
function quoteNonFiniteNumbers(json: Buffer): Buffer {
  let isInString = false;
  const text = json.toString('latin1').replace(/\\.|"|NaN|-?Infinity/g, (token) => {
    if (token === '"') isInString = !isInString;
    return isInString || token === '"' || token.startsWith('\\') ? token : `"${token}"`;
  });
  return Buffer.from(text, 'latin1');
}

/** The pages that a run's files become, and the paths of the files that stay in the archive only. */
function unpack(
  files: ReadonlyMap<string, Buffer>,
  folder: string,
  limits: Limits,
): { pages: [string, Buffer][]; leftOut: string[] } {
  const pages: [string, Buffer][] = [];
  const leftOut: string[] = [];
  const addresses = new Set<string>();
  // Other writes wait for this one, so compression must not let it grow far past what a request could send.
  let room = Math.max(limits.bodyBytes, limits.pageBytes);
  for (const [path, bytes] of files) {
    const page = folder + path.slice(runMembers.length);
    // The wiki finds a page by either spelling of a space or of a composed letter, so only one such twin can be made.
    const address = page.normalize('NFC').replaceAll(' ', '_');
    // U+FFFD stands for bytes of the name that are not UTF-8.
    const hasUsableName = isPageName(page) && !page.includes('\uFFFD') && !addresses.has(address);
    if (!path.startsWith(runMembers) || !hasUsableName || bytes.length > room) {
      leftOut.push(path);
      continue;
    }
    for (let slash = path.indexOf('/'); slash >= 0; slash = path.indexOf('/', slash + 1)) {
      const parent = path.slice(0, slash);
      if (files.has(parent)) throw new WikiError('invalid', `The archive has ${quote(parent)} as a file and a folder.`);
    }
    room -= bytes.length;
    addresses.add(address);
    pages.push([page, bytes]);
  }
  return { pages, leftOut };
}
