import { quote } from '../../errors.js';
import type { Body, SourceProblem } from '../core/node.js';
import type { Source } from '../core/source.js';
import type { Range } from '../core/splice.js';
import { releaseFileComment, SettingLines, type SettingSyntax } from '../settings/setting-lines.js';
import { severalRecordsProblem } from '../settings/several-records.js';
import { Assignment } from './assignment.js';
import { checkVariableName, kconfigQuoteMark, shellWord } from './quoting.js';
import { statementsIn } from './shell-statements.js';
import type { ShellWord } from './shell-words.js';

const assignmentStart = /^[A-Za-z_]\w*=/;
/** The commands whose arguments may be assignments. */
const declarations = new Set(['export', 'readonly', 'declare', 'typeset']);
/** Kconfig writes an option that is off as this comment. */
const unsetOption = /^# (\w+) is not set\r?\n?$/;

interface EnvContext {
  /** Whether the range is a whole page. */
  readonly isPage: boolean;
  /** Whether the page's name says that Kconfig reads it. Otherwise its text may show that. */
  readonly isForKconfig: boolean;
}

export function parseEnv(source: Source, range: Range, { isPage, isForKconfig }: EnvContext): Body {
  const assignments: Assignment[] = [];
  const problems: SourceProblem[] = [];
  const unsetOptions = new Map<string, Range>();
  const isKconfig = (name: string): boolean => isForKconfig || unsetOptions.size > 0 || /^(?:CONFIG|BR2)_/.test(name);

  let commentStart: number | undefined;
  for (const statement of statementsIn(source, range)) {
    if (statement.isComment) {
      const text = source.slice(statement);
      const option = unsetOption.exec(text)?.[1];
      if (option) unsetOptions.set(option, { start: statement.start, end: statement.end });
      commentStart = option || text.startsWith('#!') ? undefined : (commentStart ?? statement.start);
      continue;
    }
    for (const words of statement.commands) {
      const assigned = assignmentsAmong(source, words);
      const isAlone = statement.isSimple && words.length <= 2 && assigned.length === 1;
      for (const word of assigned) {
        const assignment = new Assignment(source, statement, word, isAlone, isKconfig);
        if (isAlone) assignment.commentStart = commentStart ?? statement.start;
        assignments.push(assignment);
      }
      const detail = assigned.length === 0 && statement.isSimple ? whyNoSetting(source, words) : undefined;
      if (detail) problems.push({ code: 'invalid', detail, offset: statement.start });
    }
    if (statement.unclosed) {
      const { what, offset } = statement.unclosed;
      problems.push({ code: 'invalid', detail: `This ${what} is never closed, so nothing after it is read.`, offset });
    }
    commentStart = undefined;
  }
  releaseFileComment(assignments, range.start);
  // An option of Kconfig that is set again overrides, and so does `PATH=$PATH:/opt`. Neither starts a record.
  const settings = assignments.filter((it) => it.isAlone && !isKconfig(it.name) && !extendsItself(it));
  const severalRecords = isPage && severalRecordsProblem(settings);
  if (severalRecords) problems.push(severalRecords);

  const syntax: SettingSyntax<Assignment> = {
    format: 'env',
    write(name, value, neighbour) {
      const quoteMark = isKconfig(name) ? kconfigQuoteMark(value) : (neighbour?.quoteMark ?? '');
      return `${neighbour?.lead ?? ''}${checkVariableName(name)}=${shellWord(value, quoteMark)}`;
    },
    placeholderFor: (name) => unsetOptions.get(name),
  };
  return new SettingLines(source, syntax, assignments, range.end, problems);
}

const extendsItself = ({ name, value, hasExpansion }: Assignment): boolean =>
  hasExpansion && [...value.matchAll(/\$\{?(\w+)/g)].some(([, used]) => used === name);

/** The words of a command that set a variable for good. Those before a program's name set it for that program alone. */
function assignmentsAmong(source: Source, words: readonly ShellWord[]): readonly ShellWord[] {
  const assignments = words.filter((word) => assignmentStart.test(source.slice(word)));
  return assignments.length === words.length || declarations.has(words[0]?.value ?? '') ? assignments : [];
}

/** Other readers of such files take more than `sh` does, so a line that was meant as a setting must not go unnoticed. */
function whyNoSetting(source: Source, words: readonly ShellWord[]): string | undefined {
  const [first = '', second = ''] = words.slice(0, 2).map((word) => source.slice(word));
  const name = quote(first.split('=', 1)[0] ?? '');
  const lead = `To sh this line is a command, so it does not set ${name}.`;
  if (assignmentStart.test(first)) return `${lead} If all after "=" is the value, put it in quotes.`;
  if (/^[\w.-]+$/.test(first) && second.startsWith('=')) return `${lead} Remove the spaces around "=".`;
  if (/^[\w.-]+=/.test(first)) return `${lead} A name has letters, digits and "_", and no digit first.`;
  return undefined;
}
