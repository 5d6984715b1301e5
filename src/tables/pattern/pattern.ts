import { WikiError } from '../../errors.js';
import { detached } from '../../memory/detached.js';
import { TimeSlice } from '../../time-slice.js';
import { Deadline } from './deadline.js';
import { patternError, translate } from './translate.js';

const longestPattern = 2000;
/** RE2's time is the text's length times its program's, which counted repeats multiply. */
const largestProgram = 5000;
const batchCharacters = 32_000;
const bytesPerInstruction = 256;
/** RE2 remembers the states that it has been in, up to 8 MB. Names are short, and their patterns are kept for long. */
const stateBytesForNames = 64 * 1024;

interface Matcher {
  test(text: string): boolean;
  find(text: string): string | undefined;
  bytes(): number;
}

/** A user's regular expression in Python's dialect, which cannot hold the process for long. */
export class Pattern {
  private constructor(
    private readonly matcher: Matcher,
    private readonly deadline?: Deadline,
  ) {}

  /** With `whole`, it must match all of a text instead of a part. */
  static async compile(pattern: string, { whole = false } = {}): Promise<Pattern> {
    if (pattern.length > longestPattern) {
      const detail = `A pattern may have ${longestPattern} characters at most.`;
      throw new WikiError('too_large', detail, { limit: longestPattern });
    }
    const anchored = (source: string): string => (whole ? `^(?:${source})$` : source);
    const linear = await linearMatcher(pattern, anchored, whole ? stateBytesForNames : undefined);
    return linear ? new Pattern(linear) : new Pattern(backtrackingMatcher(pattern, anchored), new Deadline(pattern));
  }

  /** The memory that it takes, by estimate. This grows as it meets new text. */
  get bytes(): number {
    return this.matcher.bytes();
  }

  test(text: string): boolean {
    return this.#run([text], text.length, this.matcher.test)[0] === true;
  }

  testEach(texts: readonly string[]): Promise<boolean[]> {
    return this.#inBatches(texts, this.matcher.test);
  }

  /** For each text, group 1 of its first match, or all of that match if there are no groups. It keeps no text alive. */
  findInEach(texts: readonly string[]): Promise<(string | undefined)[]> {
    return this.#inBatches(texts, (text) => detached(this.matcher.find(text)));
  }

  async #inBatches<T>(texts: readonly string[], match: (text: string) => T): Promise<T[]> {
    const results: T[] = [];
    const timeSlice = new TimeSlice();
    while (results.length < texts.length) {
      let end = results.length;
      let characters = 0;
      while (end < texts.length && characters < batchCharacters) {
        characters += (texts[end]?.length ?? 0) + 1;
        end += 1;
      }
      for (const result of this.#run(texts.slice(results.length, end), characters, match)) results.push(result);
      if (timeSlice.isUsedUp) await timeSlice.yield();
    }
    return results;
  }

  #run<T>(texts: readonly string[], characters: number, match: (text: string) => T): T[] {
    return this.deadline ? this.deadline.run(characters, () => texts.map(match)) : texts.map(match);
  }
}

/**
 * Compiles a pattern with RE2. Returns undefined if RE2 lacks one of its features, or if it is too
 * large.
 */
async function linearMatcher(
  pattern: string,
  anchored: (source: string) => string,
  stateBytes: number | undefined,
): Promise<Matcher | undefined> {
  const { source, flags, groups, needsBacktracking, newlineGroups } = translate(pattern, 'linear');
  if (needsBacktracking) return undefined;
  const { RE2JS, RE2JSException } = await import('re2js');
  try {
    const compiled = RE2JS.compile((flags && `(?${flags})`) + anchored(source));
    if (compiled.programSize() > largestProgram) return undefined;
    const { dfa } = compiled.re2();
    if (stateBytes !== undefined) {
      dfa.stateBudget = stateBytes;
      dfa.memBudget = stateBytes;
    }
    const bytes = (): number => 4096 + compiled.programSize() * bytesPerInstruction + dfa.stateBudget - dfa.memBudget;
    const find = (text: string): string | undefined => {
      // Most lines do not match, and `test` tells that much faster than a search for groups.
      if (!compiled.test(text)) return undefined;
      const matcher = compiled.matcher(text);
      if (!matcher.find()) return undefined;
      const group = groups > 0 ? 'g1' : 0;
      const found = matcher.group(group) ?? '';
      const endsInDollar = matcher.end(group) === text.length && newlineGroups.some((name) => matcher.group(name));
      return endsInDollar ? found.slice(0, -1) : found;
    };
    return { test: (text) => compiled.test(text), find, bytes };
  } catch (error) {
    if (error instanceof RE2JSException) return undefined;
    throw error;
  }
}

function backtrackingMatcher(pattern: string, anchored: (source: string) => string): Matcher {
  const { source, flags, groups } = translate(pattern, 'backtracking');
  let compiled: RegExp;
  try {
    compiled = new RegExp(anchored(source), `${flags}v`);
  } catch (error) {
    const cause = String(error).slice(String(error).lastIndexOf(': ') + 2);
    throw patternError(pattern, `is not valid: ${cause.toLowerCase()}`);
  }
  const find = (text: string): string | undefined => {
    const match = compiled.exec(text);
    if (!match) return undefined;
    return groups > 0 ? (match.groups?.g1 ?? '') : match[0];
  };
  return { test: (text) => compiled.test(text), find, bytes: () => source.length * bytesPerInstruction };
}
