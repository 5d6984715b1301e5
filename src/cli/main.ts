#!/usr/bin/env node
import { Command } from 'commander';
import { WikiError } from '../errors.js';
import { packageVersion } from '../version.js';
import { addServe } from './commands/serve.js';

const program = new Command('tbitems')
  .description('Use a folder of plain-text wiki pages as a database.')
  .version(packageVersion());
addServe(program);

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof WikiError)) throw error;
  console.error(`tbitems: ${error.message}`);
  process.exitCode = 1;
}
