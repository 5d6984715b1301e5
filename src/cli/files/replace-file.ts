import { hash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { quote } from '../../errors.js';
import { isAsLocated } from '../../store/folder/commit/commit-step.js';
import { flushFolder, retryWhileInUse, writeFlushed } from '../../store/folder/files/durable.js';
import type { FileLocation } from '../../store/folder/files/folder.js';
import { fileHolds } from '../../store/folder/files/page-file.js';
import { checkWritable } from '../../store/folder/files/permissions.js';
import { fineTickMs } from '../../store/folder/files/stamp.js';
import type { NetChange } from '../../store/net-changes.js';
import { PageChanged } from '../../store/page-store.js';
import { cannotWrite } from '../../store/refusals.js';
import { withFileLock } from './file-lock.js';

/**
 * Replaces, creates or deletes a file outside any wiki, by one rename or removal, and resolves once that is on the
 * disk.
 * @param locate finds the file as it is at the moment of the call
 * @throws PageChanged
 */
export async function replaceLooseFile(locate: () => FileLocation, { page, before, after }: NetChange): Promise<void> {
  const planned = locate();
  // A link is written through, but deleted itself.
  const target = after ? planned.file : planned.entry;
  const folder = path.dirname(target);
  checkTarget(planned, target);

  // Every command that edits this file comes to the same two names, so it clears up after one that was killed.
  const stem = path.join(folder, `.tbitems-${hash('sha256', path.basename(target).toLowerCase()).slice(0, 12)}`);
  const draft = `${stem}.new`;
  await withFileLock(`${stem}.lock`, async () => {
    fs.rmSync(draft, { force: true });
    const location = locate();
    if (location.file !== planned.file || !(await fileHolds(location, before))) throw new PageChanged(page);
    try {
      if (after) await writeDraft(draft, after, location);
      await retryWhileInUse(() => {
        // An editor takes no lock, so the file is looked at once more, right before it is replaced.
        if (!isAsLocated(location)) throw new PageChanged(page);
        if (after) fs.renameSync(draft, target);
        else fs.unlinkSync(target);
      });
    } finally {
      fs.rmSync(draft, { force: true });
    }
  });
  await flushFolder(folder);
}

function checkTarget({ page, file, stats }: FileLocation, target: string): void {
  if (stats?.isDirectory()) throw cannotWrite(page, 'it is a folder');
  if (stats?.isSymbolicLink()) throw cannotWrite(page, 'it is a symbolic link to a file that does not exist');
  const folder = path.dirname(target);
  const folderStats = fs.statSync(folder, { throwIfNoEntry: false });
  if (!folderStats) throw cannotWrite(page, 'its folder does not exist. Make that first');
  checkWritable(folder, folderStats, `The folder of ${quote(page)}`, page);
  if (!stats || target !== file) return;
  checkWritable(file, stats, quote(page), page);
}

async function writeDraft(draft: string, bytes: Buffer, { stats }: FileLocation): Promise<void> {
  // A new file is made as the shell would make it, under the user's umask.
  if (stats) await writeFlushed(draft, bytes, stats);
  else fs.writeFileSync(draft, bytes, { flag: 'wx', flush: true });
  // A tick later, the rename gives the file a change time after its modification time. By that the next command knows
  // that the file is complete, and need not wait for it to be still.
  await sleep(fineTickMs);
}
