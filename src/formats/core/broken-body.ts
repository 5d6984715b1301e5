import { WikiError } from '../../errors.js';
import type { Body, SourceProblem } from './node.js';

/** Content that does not parse: it can only be replaced as text. */
export function brokenBody(format: string, problem: SourceProblem): Body {
  const refuse = (): never => {
    const detail = `The ${format.toUpperCase()} does not parse, so mend its content first. ${problem.detail}`;
    throw new WikiError(problem.code, detail, { limit: problem.limit });
  };
  return {
    format,
    shape: 'value',
    broken: true,
    children: [],
    problems: [problem],
    data: () => null,
    setData: refuse,
    insert: refuse,
    remove: refuse,
  };
}
