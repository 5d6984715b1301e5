import { globMatcher, globPrefix } from '../../items/index.js';
import { isRegularExpression } from './name-syntax.js';
import { Pattern } from './pattern.js';

/** Chooses pages or files by name. */
export interface NamePattern {
  /** The text that every matching name starts with. */
  readonly prefix: string;
  matching(names: readonly string[]): Promise<string[]>;
  matches(name: string): boolean;
}

/** `spec` is a glob, or a regular expression on the whole name. */
export async function compileNamePattern(spec: string): Promise<NamePattern> {
  if (!isRegularExpression(spec)) return byTest(globPrefix(spec), await globMatcher(spec));
  const prefix = literalStart(spec);
  if (spec === `${prefix}.*`) return byTest(prefix, () => true);
  const pattern = await Pattern.compile(spec, { whole: true });
  return {
    prefix,
    matches: (name) => name.startsWith(prefix) && pattern.test(name),
    async matching(names) {
      const candidates = names.filter((name) => name.startsWith(prefix));
      const verdicts = await pattern.testEach(candidates);
      return candidates.filter((_, index) => verdicts[index]);
    },
  };
}

function byTest(prefix: string, test: (name: string) => boolean): NamePattern {
  const matches = (name: string): boolean => name.startsWith(prefix) && test(name);
  return { prefix, matches, matching: async (names) => names.filter(matches) };
}

function literalStart(pattern: string): string {
  const outsideGroups = pattern.replace(/\([^()]*\)/g, '');
  if (outsideGroups.includes('|') || /\(\?[a-z]+\)/.test(pattern)) return '';
  const [, literal = '', next = ''] = /^\^?([^.*+?[\]{}()\\^$|]*)(.?)/.exec(pattern) ?? [];
  return /[*?{]/.test(next) ? literal.slice(0, -1) : literal;
}
