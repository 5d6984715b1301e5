/* Bundles src/browser/, which the server offers under /static/scripts/. What a screen imports on demand stays apart. */

import { rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { licencesOf } from './licences.js';

const folder = 'dist/browser';
rmSync(folder, { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: ['src/browser/main.ts'],
  outdir: folder,
  bundle: true,
  splitting: true,
  format: 'esm',
  target: 'es2022',
  minify: true,
  lineLimit: 200,
  metafile: true,
  logLevel: 'warning',
});
writeFileSync(`${folder}/licenses.txt`, licencesOf(Object.keys(metafile.inputs)));
