import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import type { Header } from 'tar-stream';
import { quote, WikiError } from '../errors.js';
import type { Limits } from '../limits.js';
import { TimeSlice } from '../time-slice.js';

/** A tar archive is made of blocks of this size, and ends with blocks of zeros. */
const blockBytes = 512;
const chunkBytes = 64 * 1024;
/** An archive may unpack to this many times the size of the largest request body. */
const largestExpansion = 4;

/**
 * Checks every member of a tar archive, plain or gzipped, and returns the wanted files by their paths.
 * A path has no `./` in it. Of a path that is repeated, the last file counts, as it does for `tar`.
 * @throws WikiError `invalid` for damage or an unsafe member, and `too_large` as soon as a limit is passed
 */
export async function readArchive(
  archive: Buffer,
  isWanted: (path: string) => boolean,
  limits: Limits,
): Promise<Map<string, Buffer>> {
  const { extract } = await import('tar-stream');
  const members = extract();
  const tar = new TarBytes(archive, limits.bodyBytes * largestExpansion);
  const files = new Map<string, Buffer>();
  let count = 0;
  let membersEnd = 0;

  // An error in the pipeline also ends the loop over the members, which reports it.
  pipeline(tar.chunks(), members as unknown as NodeJS.WritableStream).catch(() => {});
  try {
    for await (const member of members) {
      const { header } = member;
      const path = safePathOf(header);
      count += 1;
      if (count > limits.edits) throw tooLarge('An archive may have', limits.edits, 'members');
      const size = header.type === 'directory' ? 0 : header.size;
      membersEnd = member.offset + blockBytes + size;
      tar.checkSize(membersEnd);
      if (header.type === 'directory' || !isWanted(path)) {
        member.resume();
        continue;
      }
      if (size > limits.pageBytes) throw tooLarge(`The member ${quote(path)} may have`, limits.pageBytes, 'bytes');
      const chunks: Uint8Array[] = [];
      for await (const chunk of member) chunks.push(chunk as Uint8Array);
      files.set(path, Buffer.concat(chunks));
    }
  } catch (error) {
    if (tar.fault instanceof WikiError) throw tar.fault;
    throw error instanceof WikiError ? error : damaged(((tar.fault ?? error) as Error).message);
  }
  // An archive that is cut between two members would otherwise pass for a shorter one.
  if (!tar.hasEndMarkerAfter(membersEnd)) throw damaged('its end is missing');
  return files;
}

/** The bytes of an archive once gzip is undone. They are counted as they pass, and never held all at once. */
class TarBytes {
  /** Why the bytes ended early. The streams that they pass through do not always hand the cause on. */
  fault: unknown;
  #size = 0;
  #lastBlock = Buffer.alloc(0);

  constructor(
    private readonly archive: Buffer,
    private readonly mostBytes: number,
  ) {}

  async *chunks(): AsyncGenerator<Buffer> {
    const isGzipped = this.archive[0] === 0x1f && this.archive[1] === 0x8b;
    const source = isGzipped
      ? createGunzip({ chunkSize: chunkBytes }).end(this.archive)
      : Readable.from(slicesOf(this.archive));
    const timeSlice = new TimeSlice();
    try {
      for await (const chunk of source as AsyncIterable<Buffer>) {
        this.#size += chunk.length;
        this.checkSize(this.#size);
        this.#lastBlock = Buffer.concat([this.#lastBlock, chunk.subarray(-blockBytes)]).subarray(-blockBytes);
        yield chunk;
        if (timeSlice.isUsedUp) await timeSlice.yield();
      }
    } catch (error) {
      this.fault = error;
      throw error;
    }
  }

  checkSize(size: number): void {
    if (size > this.mostBytes) throw tooLarge('An archive may unpack to', this.mostBytes, 'bytes');
  }

  hasEndMarkerAfter(offset: number): boolean {
    return this.#size >= offset + blockBytes && this.#lastBlock.every((byte) => byte === 0);
  }
}

function* slicesOf(bytes: Buffer): Generator<Buffer> {
  for (let start = 0; start < bytes.length; start += chunkBytes) yield bytes.subarray(start, start + chunkBytes);
}

/** Other labs download an archive and unpack it, so even a member that is not unpacked here must be harmless. */
function safePathOf({ name, type, pax }: Header): string {
  const refusal = (fault: string): WikiError =>
    new WikiError('invalid', `The archive's member ${quote(name)} ${fault}.`);
  if (type === 'link' || type === 'symlink') {
    throw refusal('is a link. Pack the file itself, as "tar --dereference --hard-dereference" does');
  }
  // A sparse file's content in the archive is a map of its parts, which would be stored in place of the file.
  const isSparse = Object.keys(pax ?? {}).some((key) => key.startsWith('GNU.sparse.'));
  if (isSparse || (type !== 'file' && type !== 'contiguous-file' && type !== 'directory')) {
    throw refusal('is a device, a pipe or a sparse file. Pack only plain files and folders');
  }
  const parts = name.split('/');
  if (name.startsWith('/') || parts.includes('..')) throw refusal('leaves its folder');
  return parts.filter((part) => part !== '' && part !== '.').join('/');
}

const tooLarge = (subject: string, limit: number, unit: string): WikiError =>
  new WikiError('too_large', `${subject} ${limit} ${unit}.`, { limit });

const damaged = (cause: string): WikiError =>
  new WikiError('invalid', `The file is no whole tar archive, plain or gzipped (${cause}).`);
