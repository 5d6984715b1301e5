// The ceiling for a durable write: temporary file, fsync, rename, fsync of the folder, and nothing else.
import fs from 'node:fs';
import path from 'node:path';

export function rewrite(dir, name, bytes) {
  const temporary = path.join(dir, `.${name}.tmp`);
  const file = fs.openSync(temporary, 'w');
  fs.writeFileSync(file, bytes);
  fs.fsyncSync(file);
  fs.closeSync(file);
  fs.renameSync(temporary, path.join(dir, name));
  const folder = fs.openSync(dir, 'r');
  fs.fsyncSync(folder);
  fs.closeSync(folder);
}

async function rewriteWithoutWaiting(dir, name, bytes) {
  const temporary = path.join(dir, `.${name}.tmp`);
  await fs.promises.writeFile(temporary, bytes, { flush: true });
  await fs.promises.rename(temporary, path.join(dir, name));
  const folder = await fs.promises.open(dir, 'r');
  await folder.sync();
  await folder.close();
}

/** Rewrites a second, going round the files of a folder with this many under way at once. */
export async function rewriteRate(dir, bytes, seconds, atOnce) {
  const names = fs.readdirSync(dir);
  const start = performance.now();
  let count = 0;
  const keepRewriting = async () => {
    while (performance.now() - start < seconds * 1000)
      await rewriteWithoutWaiting(dir, names[count++ % names.length], bytes);
  };
  await Promise.all(Array.from({ length: atOnce }, keepRewriting));
  return count / ((performance.now() - start) / 1000);
}
