import { quote } from '../../errors.js';
import type { Steps } from '../core/chunks/steps.js';
import type { Body, SourceProblem } from '../core/node.js';
import type { Source } from '../core/source.js';
import type { Range } from '../core/splice.js';
import { type ItemGrammar, ItemReader, type ItemTree } from '../flat/item-reader.js';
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

/** The line of an option that is off. */
interface UnsetOption {
  readonly name: string;
  readonly offset: number;
}

type EnvNote = SourceProblem | UnsetOption;

const reader = new ItemReader<Assignment, EnvNote>();

const grammarOf = (
  source: Source,
  end: number,
  isKconfig: (name: string) => boolean,
): ItemGrammar<Assignment, EnvNote> => ({
  read(start, stopsAt) {
    const items: Assignment[] = [];
    const notes: EnvNote[] = [];
    let commentStart: number | undefined;
    for (const statement of statementsIn(source, { start, end })) {
      if (commentStart === undefined && stopsAt(statement.start)) return { items, notes, end: statement.start };
      if (statement.isComment) {
        const text = source.slice(statement);
        const option = unsetOption.exec(text)?.[1];
        if (option) notes.push({ name: option, offset: statement.start });
        commentStart = option || text.startsWith('#!') ? undefined : (commentStart ?? statement.start);
        continue;
      }
      for (const words of statement.commands) {
        const assigned = assignmentsAmong(source, words);
        const isAlone = statement.isSimple && words.length <= 2 && assigned.length === 1;
        for (const word of assigned) {
          const assignment = new Assignment(source, statement, word, isAlone, isKconfig);
          if (isAlone) assignment.commentStart = commentStart ?? statement.start;
          items.push(assignment);
        }
        const detail = assigned.length === 0 && statement.isSimple ? whyNoSetting(source, words) : undefined;
        if (detail) notes.push({ code: 'invalid', detail, offset: statement.start });
      }
      if (statement.unclosed) {
        const { what, offset } = statement.unclosed;
        notes.push({ code: 'invalid', detail: `This ${what} is never closed, so nothing after it is read.`, offset });
      }
      commentStart = undefined;
    }
    return { items, notes, end };
  },
});

export const parseEnvAhead = (source: Source): Steps<boolean> =>
  reader.readAhead(
    source,
    source.whole,
    grammarOf(source, source.text.length, () => false),
  );

export function parseEnv(
  source: Source,
  range: Range,
  { isPage, isForKconfig }: EnvContext,
  chunkLength?: number,
): Body {
  let unsetOptions: Map<string, number> | undefined;
  const offsetsOfUnset = (): ReadonlyMap<string, number> => {
    unsetOptions ??= new Map(notes().flatMap((note) => ('name' in note ? [[note.name, note.offset]] : [])));
    return unsetOptions;
  };
  const isKconfig = (name: string): boolean =>
    isForKconfig || /^(?:CONFIG|BR2)_/.test(name) || offsetsOfUnset().size > 0;

  const tree = reader.read(source, range, grammarOf(source, range.end, isKconfig), chunkLength);
  const { children: assignments, notes } = tree as ItemTree<Assignment, EnvNote>;
  releaseFileComment(assignments, range.start);

  const findProblems = (): SourceProblem[] => {
    const problems = notes().filter((note) => 'code' in note);
    // An option of Kconfig that is set again overrides, and so does `PATH=$PATH:/opt`. Neither starts a record.
    const settings = assignments.filter((it) => it.isAlone && !isKconfig(it.name) && !extendsItself(it));
    const severalRecords = isPage && severalRecordsProblem(settings);
    return severalRecords ? [...problems, severalRecords] : problems;
  };
  const syntax: SettingSyntax<Assignment> = {
    format: 'env',
    write(name, value, neighbour) {
      const quoteMark = isKconfig(name) ? kconfigQuoteMark(value) : (neighbour?.quoteMark ?? '');
      return `${neighbour?.lead ?? ''}${checkVariableName(name)}=${shellWord(value, quoteMark)}`;
    },
    placeholderFor(name) {
      const start = offsetsOfUnset().get(name);
      return start === undefined ? undefined : { start, end: source.lineAt(start).next };
    },
  };
  return new SettingLines(source, syntax, assignments, range.end, findProblems);
}

const extendsItself = ({ name, value, hasExpansion }: Assignment): boolean =>
  hasExpansion && [...value.matchAll(/\$\{?(\w+)/g)].some(([, used]) => used === name);

/** The words of a command that set a variable for good. Those before a program's name set it for that program alone. */
function assignmentsAmong(source: Source, words: readonly ShellWord[]): readonly ShellWord[] {
  const assignments = words.filter((word) => assignmentStart.test(source.slice(word)));
  return assignments.length === words.length || declarations.has(words[0]?.value ?? '') ? assignments : [];
}

/**
 * Other readers of such files take more than `sh` does, so a line that was meant as a setting must not go unnoticed.
 */
function whyNoSetting(source: Source, words: readonly ShellWord[]): string | undefined {
  const [first = '', second = ''] = words.slice(0, 2).map((word) => source.slice(word));
  const name = quote(first.split('=', 1)[0] ?? '');
  const lead = `To sh this line is a command, so it does not set ${name}.`;
  if (assignmentStart.test(first)) return `${lead} If all after "=" is the value, put it in quotes.`;
  if (/^[\w.-]+$/.test(first) && second.startsWith('=')) return `${lead} Remove the spaces around "=".`;
  if (/^[\w.-]+=/.test(first)) return `${lead} A name has letters, digits and "_", and no digit first.`;
  return undefined;
}
