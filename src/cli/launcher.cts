#!/usr/bin/env node
/*
 * A short command would spend most of its time loading a hundred ES modules, so it runs from one CommonJS bundle.
 * A plugin may import tbitems itself, and must meet the classes that the command uses. With a plugin, and for the
 * commands that run long, the modules are loaded and the bundle is not. Either way each class exists once.
 */
import fs = require('node:fs');
import vm = require('node:vm');

/** Compiling the bundle is a third of a `get`, so the first one leaves V8's code beside it, where that is allowed. */
function runBundle(): void {
  const filename = `${__dirname}/bundle.cjs`;
  const source = fs.readFileSync(filename, 'utf8');
  const digest = source.slice('//'.length, source.indexOf('\n'));
  const cache = `${__dirname}/bundle-${digest}-${process.version}-${process.platform}-${process.arch}.cache`;
  const cachedData = attempt(() => fs.readFileSync(cache));
  const script = new vm.Script(source, { filename, cachedData });
  if ((!cachedData || script.cachedDataRejected) && process.argv.includes('get')) {
    const draft = `${cache}.${process.pid}`;
    process.on('exit', () => {
      attempt(() => {
        fs.accessSync(__dirname, fs.constants.W_OK);
        fs.writeFileSync(draft, script.createCachedData(), { flush: true });
        fs.renameSync(draft, cache);
      });
      attempt(() => fs.rmSync(draft));
    });
  }
  script.runInThisContext()(require, __dirname);
}

/** Without the cache the command is only slower. */
function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

const needsModules =
  process.env.TBITEMS_PLUGIN !== undefined || process.argv.some((word) => /^(?:serve$|mcp$|--plugin)/.test(word));

if (needsModules) void import('./main.js');
else runBundle();
