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

/** Rewrites a second, going round the files of a folder. */
export function rewriteRate(dir, bytes, seconds) {
  const names = fs.readdirSync(dir);
  const start = performance.now();
  let count = 0;
  for (; performance.now() - start < seconds * 1000; count += 1) rewrite(dir, names[count % names.length], bytes);
  return count / ((performance.now() - start) / 1000);
}
