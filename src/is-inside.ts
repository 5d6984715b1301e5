import path from 'node:path';

/** Whether a file lies in a folder, with no dot file or dot folder on the way there. */
export function isInside(file: string, folder: string): boolean {
  const relative = path.relative(folder, file);
  return !path.isAbsolute(relative) && !relative.split(path.sep).some((part) => part.startsWith('.'));
}
