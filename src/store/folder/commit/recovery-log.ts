import fs from 'node:fs';
import { quote, WikiError } from '../../../errors.js';
import { explainFileError } from '../files/file-errors.js';
import { createFile } from '../files/permissions.js';

const explanations = {
  finished: 'was cut short after it had reached every page. It is now finished.',
  undone: 'was cut short, and was never acknowledged. It is now undone.',
  forgotten:
    'is unfinished in the history database, but nothing shows that it was cut short in this folder, as after a ' +
    'restore. The pages stay as they are, and where they differ from history, that counts as an edit on disk.',
};

export interface RecoveryEntry {
  readonly outcome: keyof typeof explanations;
  /** When the write began. */
  readonly began: string | undefined;
  readonly pages: readonly string[];
}

const pagesNamed = 3;

/** Tells what recovery does with an unfinished write: to the process's log, and as a line of JSON in a file. */
export class RecoveryLog {
  readonly #file: string;
  readonly #report: (error: unknown) => void;

  constructor(file: string, report: (error: unknown) => void) {
    this.#file = file;
    this.#report = report;
  }

  /** A full disk must not hold up recovery, so a failure to keep the entry is only reported. */
  add(entry: RecoveryEntry): void {
    const { outcome, began, pages } = entry;
    const more = pages.length > pagesNamed ? ` and ${pages.length - pagesNamed} more` : '';
    const write = `The write of ${began} to ${pages.slice(0, pagesNamed).map(quote).join(', ')}${more}`;
    this.#report(new WikiError('storage_failed', `${write} ${explanations[outcome]}`));
    try {
      if (!fs.existsSync(this.#file)) fs.closeSync(createFile(this.#file));
      const flag = fs.constants.O_WRONLY | fs.constants.O_APPEND | fs.constants.O_NOFOLLOW;
      const fd = fs.openSync(this.#file, flag);
      try {
        fs.writeSync(fd, `${JSON.stringify({ time: new Date().toISOString(), ...entry })}\n`);
      } finally {
        fs.closeSync(fd);
      }
    } catch (error) {
      this.#report(explainFileError(error, 'write'));
    }
  }
}
