import fs from 'node:fs';
import path from 'node:path';

/** The source files, by their paths under `src/`. */
export const sourceFiles = fs
  .readdirSync('src', { recursive: true })
  .filter((file) => /\.c?ts$/.test(file))
  .map((file) => file.replaceAll(path.sep, '/'));

export const sourceOf = (file) => fs.readFileSync(path.join('src', file), 'utf8');

/** Every import, those of types and the dynamic ones too. `target` is set for an import of a source file. */
export const imports = sourceFiles.flatMap((file) =>
  [...sourceOf(file).matchAll(/(?:from |import\(|^import )'([^']+)'/gm)].map(([, name]) => ({
    file,
    name,
    target: name.startsWith('.') ? path.posix.join(path.posix.dirname(file), name.replace(/\.js$/, '.ts')) : undefined,
  })),
);

/** For an import, the two entries of the innermost folder that holds both its ends. A folder's name ends in a slash. */
function siblingsJoinedBy({ file, target }) {
  const [from, to] = [file.split('/'), target.split('/')];
  const depth = from.findIndex((part, at) => part !== to[at]) + 1;
  return [from, to].map((parts) => parts.slice(0, depth).join('/') + (parts.length > depth ? '/' : ''));
}

/** For each folder that imports itself by way of its siblings, the shortest such circle. */
export function circlesBetweenFolders() {
  const edges = new Map();
  for (const [from, to] of imports.filter(({ target }) => target).map(siblingsJoinedBy)) {
    edges.set(from, (edges.get(from) ?? new Set()).add(to));
  }
  return [...edges.keys()]
    .filter((entry) => entry.endsWith('/'))
    .flatMap((folder) => {
      const ways = new Map([[folder, [folder]]]);
      for (const [entry, way] of ways) {
        if (edges.get(entry)?.has(folder)) return [[...way, folder].join(' -> ')];
        for (const next of edges.get(entry) ?? []) if (!ways.has(next)) ways.set(next, [...way, next]);
      }
      return [];
    });
}
