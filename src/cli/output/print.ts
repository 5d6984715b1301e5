import { fstatSync, writeSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { counted } from '../../counted.js';
import { WikiError } from '../../errors.js';
import { stringifyJson } from '../../formats/data-json.js';

/* Results go to standard output, and notes about them to standard error. */

/**
 * Escapes the characters by which a page could move the cursor, retitle the window or hide text.
 * Tabs and line ends are harmless, and stay.
 */
export const escapeControls = (text: string): string =>
  text.replace(/(?![\t\n]|\r\n)[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, (char) => {
    return `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
  });

const standardOutput = 1;

/** Touches `process.stdout` only for a device, since creating that stream takes a tenth of a short command's time. */
export const isTerminal = (): boolean => fstatSync(standardOutput).isCharacterDevice() && process.stdout.isTTY === true;

/** The reader of the output has seen enough, as `head` does. That ends the command, but is no failure. */
export class ReaderGone extends Error {}

/** Writes exactly this text to a pipe or a file. On a terminal, it is made harmless and ends its line. */
export async function print(text: string): Promise<void> {
  endProgress();
  if (isTerminal()) {
    process.stdout.write(escapeControls(text).replace(/(?<=[^\n])$/, '\n'));
    return;
  }
  return printBytes(Buffer.from(text));
}

/** Writes exactly these bytes. They may hold anything, so the caller keeps them from a terminal. */
export async function printBytes(bytes: Buffer): Promise<void> {
  for (let written = 0; written < bytes.length; ) {
    try {
      written += writeSync(standardOutput, bytes, written);
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (code === 'EPIPE') throw new ReaderGone();
      if (code !== 'EAGAIN') throw new WikiError('storage_failed', `The output cannot be written: ${message}.`);
      await sleep(1);
    }
  }
}

/** Commander writes its help without waiting, so a reader that has gone shows as an event of the stream. */
export function printHelp(stream: NodeJS.WriteStream, text: string): void {
  if (!stream.listeners('error').includes(unlessReaderGone)) stream.on('error', unlessReaderGone);
  stream.write(text);
}

function unlessReaderGone(error: NodeJS.ErrnoException): void {
  if (error.code !== 'EPIPE') throw error;
}

export const printJson = (value: unknown): Promise<void> => print(`${stringifyJson(value, 2)}\n`);

export function note(text: string): void {
  endProgress();
  // Unlike the stream, the console does not fail when its reader has gone.
  console.error('%s', escapeControls(text));
}

export const warn = (text: string): void => note(`tbitems: ${text}`);

/** A terminal redraws one line. A log gets a new line each time, so it is written to less often. */
const progressEveryMs = { terminal: 200, log: 5000 };
let lastProgressTime: number | undefined;
let isProgressShown = false;

/** Shows nothing until the work has run for one interval, so that short work stays quiet. */
export function showProgress(done: number, total: number): void {
  const now = performance.now();
  lastProgressTime ??= now;
  if (now - lastProgressTime < progressEveryMs[process.stderr.isTTY ? 'terminal' : 'log']) return;
  lastProgressTime = now;
  isProgressShown = process.stderr.isTTY === true;
  const line = `${done.toLocaleString('en')} of ${counted(total, 'page')}`;
  process.stderr.write(isProgressShown ? `\r${line}\x1b[K` : `${line}\n`);
}

export function endProgress(): void {
  if (isProgressShown) process.stderr.write('\r\x1b[K');
  lastProgressTime = undefined;
  isProgressShown = false;
}
