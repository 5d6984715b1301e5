#!/usr/bin/env node
import { CommanderError } from 'commander';
import { WikiError } from '../errors.js';
import { badUsage, exitCodes } from './exit.js';
import { warn } from './output.js';
import { createProgram, withCommandFirst } from './program.js';

function explain(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : badUsage;
  if (!(error instanceof WikiError)) {
    console.error(error);
    return exitCodes.internal;
  }
  const unmentioned = error.facts.candidates?.filter((candidate) => !error.message.includes(candidate)) ?? [];
  warn([error.message, ...unmentioned].join('\n  '));
  return exitCodes[error.code];
}

const program = createProgram();
// A reader that has seen enough, such as `head`, is no failure. A server outlives the reader of its log.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (program.args[0] === 'serve') return;
  if (error.code !== 'EPIPE') warn(`The output cannot be written: ${error.message}.`);
  process.exit(error.code === 'EPIPE' ? process.exitCode : exitCodes.storage_failed);
});

try {
  await program.parseAsync(withCommandFirst(program, process.argv.slice(2)), { from: 'user' });
} catch (error) {
  process.exitCode = explain(error);
}
