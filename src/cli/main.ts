#!/usr/bin/env node
import { CommanderError } from 'commander';
import { WikiError } from '../errors.js';
import { addFormatChoices } from './format-option.js';
import { badUsage, exitCodes } from './output/exit-codes.js';
import { ReaderGone, warn } from './output/print.js';
import { createProgram, withCommandFirst } from './program.js';

/** Tells the user what went wrong, and returns the exit code for it. */
function reportError(error: unknown): typeof process.exitCode {
  if (error instanceof ReaderGone) return process.exitCode;
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : badUsage;
  if (!(error instanceof WikiError)) {
    console.error(error);
    return exitCodes.internal;
  }
  if (error.code === 'unauthorized') {
    warn('The server needs a valid token. Give its secret with --token, or in TBITEMS_TOKEN.');
    return exitCodes.unauthorized;
  }
  const unmentioned = error.facts.candidates?.filter((candidate) => !error.message.includes(candidate)) ?? [];
  warn([error.message, ...unmentioned].join('\n  '));
  return exitCodes[error.code];
}

async function main(words: readonly string[]): Promise<void> {
  const program = createProgram(words[0]);
  await addFormatChoices(program, words);
  await program.parseAsync(withCommandFirst(program, words), { from: 'user' });
}

main(process.argv.slice(2)).catch((error: unknown) => {
  process.exitCode = reportError(error);
});
