import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';

/** The licences of the packages that these bundled files come from. They ask to be shipped with their code. */
export function licencesOf(files) {
  const packages = new Set(files.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []));
  const licenceOf = (dir) => {
    const file = readdirSync(dir).find((name) => /^licen[cs]e/i.test(name));
    return `== ${dir.split('node_modules/').at(-1)} ==\n\n${readFileSync(path.join(dir, file), 'utf8')}\n`;
  };
  return [...packages].map(licenceOf).join('');
}
