import { createContext, Script } from 'node:vm';
import { quote, WikiError } from '../../errors.js';

const allowanceMs = 500;
const charactersPerMs = 1000;

let runner: { script: Script; context: { work?: () => unknown } } | undefined;

/**
 * Stops a backtracking pattern that runs away. It has half a second at most for one run, and earns time back only in
 * step with the text that it reads, so its total stays linear too.
 */
export class Deadline {
  #leftMs = allowanceMs;

  constructor(private readonly pattern: string) {}

  run<T>(characters: number, work: () => T): T {
    // `vm` is here only for its timeout, the one way to interrupt a regular expression. It runs no text of the user's.
    runner ??= { script: new Script('work()'), context: createContext({}) };
    this.#leftMs = Math.min(allowanceMs, this.#leftMs + 1 + characters / charactersPerMs);
    const start = performance.now();
    runner.context.work = work;
    try {
      return runner.script.runInContext(runner.context, { timeout: Math.max(1, Math.ceil(this.#leftMs)) });
    } catch (cause) {
      const advice = 'Without look-around, back-references and atomic parts, a pattern has no deadline.';
      const detail = `The pattern ${quote(this.pattern)} took too long. ${advice}`;
      throw new WikiError('too_large', detail, { limit: allowanceMs }, { cause });
    } finally {
      runner.context.work = undefined;
      this.#leftMs = Math.max(0, this.#leftMs - (performance.now() - start));
    }
  }
}
