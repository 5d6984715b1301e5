/*
 * Runs after tsc, and makes two bundles for a quick start: one of the short commands, which
 * src/cli/launcher.cts runs, and one of TypeBox, as src/server/api/schemas/typebox.ts explains.
 */

import { hash } from 'node:crypto';
import { chmodSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';
import { licencesOf } from './licences.js';

const folder = 'dist/cli';
const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
/** These packages are bundled, because every command loads them or they have no CommonJS build. */
const inlined = ['commander', 'diff', 'fastest-levenshtein', 'lossless-json', 'lru-cache'];

/** Modules find `content/` and package.json from their own URL, so each is given the one that it has unbundled. */
const keepModuleUrls = {
  name: 'keep-module-urls',
  setup(bundler) {
    bundler.onLoad({ filter: /\.js$/ }, (file) => {
      const url = `moduleUrl(${JSON.stringify(path.relative(folder, file.path))})`;
      return { contents: readFileSync(file.path, 'utf8').replaceAll('import.meta.url', url) };
    });
  },
};

const { outputFiles, metafile } = await build({
  entryPoints: [`${folder}/main.js`],
  outfile: `${folder}/bundle.cjs`,
  write: false,
  metafile: true,
  bundle: true,
  format: 'cjs',
  platform: 'node',
  target: 'node20',
  minifyWhitespace: true,
  // This saves 6% of the instructions of a `get`. For a stack trace with names, run dist/cli/main.js.
  minifyIdentifiers: true,
  lineLimit: 200,
  external: [
    ...Object.keys(dependencies).filter((name) => !inlined.includes(name)),
    `./${folder}/commands/serve/run-server.js`,
    './dist/mcp/serve-mcp.js',
  ],
  // A script that is compiled from cached code cannot use import().
  supported: { 'dynamic-import': false },
  plugins: [keepModuleUrls],
  logLevel: 'warning',
});

/**
 * One character beyond ASCII makes V8 decode the whole bundle, and keep it at two bytes a character. esbuild escapes
 * them in all but regular expressions and tagged templates. `String.raw` keeps an escape, so it must be making a
 * pattern.
 */
function asAscii(text) {
  return text.replace(/[\u0080-\uffff]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

// The launcher reads the digest from the first line, and calls the function.
const code = asAscii(outputFiles[0].text.replace(/^#!.*/, ''));
const bundle = `//${hash('sha256', code).slice(0, 16)}
(function (require, __dirname) {'use strict';
const moduleUrl = (file) => require('node:url').pathToFileURL(require('node:path').join(__dirname, file)).href;
${code}
})
`;
writeFileSync(`${folder}/bundle.cjs`, bundle);

const typebox = 'dist/server/api/schemas/typebox.js';
// TypeBox's bundle takes the place of the module that re-exports it.
const options = {
  bundle: true,
  format: 'esm',
  allowOverwrite: true,
  metafile: true,
  minifyWhitespace: true,
  lineLimit: 200,
};
const schemas = await build({ entryPoints: [typebox], outfile: typebox, ...options });

const inputs = Object.keys({ ...metafile.inputs, ...schemas.metafile.inputs });
writeFileSync(`${folder}/bundle.licenses.txt`, licencesOf(inputs));

// The launcher becomes the command only now that its bundle is up to date: see src/cli/bin.cts.
renameSync(`${folder}/launcher.cjs`, `${folder}/bin.cjs`);
chmodSync(`${folder}/bin.cjs`, 0o755);
