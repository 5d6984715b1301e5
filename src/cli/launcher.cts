#!/usr/bin/env node
/*
 * A short command would spend most of its time loading two hundred ES modules, so it runs from one
 * CommonJS bundle, which scripts/bundle.js makes. The commands that run long load the modules. So
 * does any command with a plugin: a plugin may import tbitems itself, and `instanceof` would fail
 * between its classes and the bundle's copies of them.
 *
 * In instructions, the bundle halves a `get`, and the code cache saves two fifths of what is left.
 */
import fs = require('node:fs');
import vm = require('node:vm');
import codeCache = require('./code-cache.cjs');

function runBundle(): void {
  const filename = `${__dirname}/bundle.cjs`;
  // The bundle is ASCII, which as Latin-1 needs no decoding.
  const source = fs.readFileSync(filename, 'latin1');
  const digest = source.slice('//'.length, source.indexOf('\n'));
  const cacheName = `bundle-${digest}-${process.version}-${process.platform}-${process.arch}.cache`;
  const cachedData = codeCache.read(cacheName);
  const script = new vm.Script(source, { filename, cachedData });
  // V8 caches the functions that have run, so the cache is saved at the end of a `get`, whose
  // functions nearly every other command needs too.
  if ((!cachedData || script.cachedDataRejected) && process.argv.includes('get')) {
    process.on('exit', () => codeCache.write(cacheName, () => script.createCachedData()));
  }
  script.runInThisContext()(require, __dirname);
}

const needsModules =
  process.env.TBITEMS_PLUGIN !== undefined || process.argv.some((word) => /^(?:serve$|mcp$|--plugin)/.test(word));

if (needsModules) void import('./main.js');
else runBundle();
