import { type Command, Option } from 'commander';
import type { WikiApi } from '../../../client/api.js';
import { WikiError } from '../../../errors.js';
import { type Data, isRecord } from '../../../formats/core/data.js';
import { withoutFinalNewline } from '../../../formats/core/line-edits.js';
import { parseJson } from '../../../formats/data-json.js';
import type { AddEdit, Addition } from '../../../items/index.js';
import { addWhereFlags, withWiki } from '../../connect.js';
import { isPair, parsePairs, typedLike } from '../../values.js';
import { addRows, type ImportFlags, importCsv } from './add-many.js';
import { addWriteFlags, givenValue, nestingOf, report, requireWritable, submit, takeDashedValues } from './writing.js';

interface AddFlags extends ImportFlags, Pick<Addition, 'before' | 'after'> {
  rows?: boolean;
  csv?: boolean;
  section?: string;
  block?: string;
  field?: string;
  text?: boolean;
}

const namedKinds = ['section', 'block', 'field'] as const;
/** How many rows are looked at for the types of a new row's values. */
const modelRows = 100;

const examples = `
Examples:
  tbitems add Lab:Data id=pi5 status=idle
  tbitems add Lab:Data --csv boards.csv --key id
  tbitems add Lab --section Visitors 'Sign in at the desk.'
  date | tbitems add Lab:Visitors --text`;

export function declareAdd(program: Command): void {
  const command = program
    .command('add')
    .description('add rows, a section, a block, a field or some text to an item')
    .argument('<resource>', 'the table, list or other item to add to')
    .argument('[value...]', 'for a row, name=value pairs; otherwise one value, or standard input')
    .addHelpText('after', examples);
  for (const kind of namedKinds) {
    const others = [...namedKinds.filter((other) => other !== kind), 'text'];
    command.addOption(new Option(`--${kind} <name>`, `add a ${kind}`).conflicts(others));
  }
  command
    .addOption(new Option('--text', 'add lines at the end').conflicts(['before', 'after']))
    .addOption(new Option('--rows', 'the value is a JSON array of rows').conflicts([...namedKinds, 'text']))
    .addOption(
      new Option('--csv', 'import CSV from the file that the value names, or from standard input').conflicts([
        ...namedKinds,
        'text',
        'rows',
        'before',
        'after',
        'as',
      ]),
    )
    .option('--key <column>', 'with --csv: a line updates the row that has its value in this column')
    .option('--encoding <name>', "with --csv: the file's encoding, such as windows-1251")
    .option('--before <sibling>', 'put it before this name, key or position')
    .addOption(new Option('--after <sibling>', 'put it after this one').conflicts('before'));
  addWriteFlags(takeDashedValues(command), 'the value is JSON; the result is JSON too');
  addWhereFlags(command).action((resource: string, words: string[], flags: AddFlags) =>
    withWiki(command, (api) => add(api, resource, words, flags)),
  );
}

async function add(api: WikiApi, resource: string, words: readonly string[], flags: AddFlags): Promise<void> {
  const edit: AddEdit = { op: 'add', resource, before: flags.before, after: flags.after };
  if (flags.csv) {
    if (words.length > 1) throw new WikiError('bad_request', 'Name one CSV file.');
    return importCsv(api, resource, words[0], flags);
  }
  if ((flags.key ?? flags.encoding) !== undefined)
    throw new WikiError('bad_request', '--key and --encoding go with --csv.');
  if (flags.rows)
    return addRows(api, edit, parseJson((await oneValue(words, flags)).text, nestingOf(flags) + 1), flags);
  const kind = namedKinds.find((name) => flags[name] !== undefined);
  if (!kind && !flags.text) return addRow(api, edit, words, flags);
  const { text, piped } = await oneValue(words, flags);
  if (!kind) return submit(api, flags, { op: 'append', resource, content: text }, 'Added text to');
  let value: Addition = { content: text };
  if (flags.json) value = { data: parseJson(text, nestingOf(flags)) };
  else if (kind === 'field') value = { data: piped ? withoutFinalNewline(text) : text };
  return submit(api, flags, { ...edit, kind, name: flags[kind], ...value }, 'Added');
}

function oneValue(words: readonly string[], flags: AddFlags): ReturnType<typeof givenValue> {
  if (words.length > 1) throw new WikiError('bad_request', 'Give one value, in quotes if it has spaces.');
  return givenValue(words[0], flags);
}

/**
 * Adds to a list directly. Anything else goes through a table action, which knows where a Table block keeps its rows.
 */
async function addRow(api: WikiApi, edit: AddEdit, words: readonly string[], flags: AddFlags): Promise<void> {
  const { data: list } = await api.get(edit.resource, { as: flags.as });
  if (Array.isArray(list) || edit.before !== undefined || edit.after !== undefined) {
    const models = Array.isArray(list) ? list.slice(-modelRows).reverse() : [];
    return submit(api, flags, { ...edit, data: await rowOf(words, models, flags) }, 'Added');
  }
  const { rows } = await api.query(edit.resource, { cols: '*', limit: modelRows });
  // `rowOf` reads the words as NAME=VALUE pairs only if a model row is a record, so an empty record stands in for a
  // table that has no rows.
  const data = await rowOf(words, [...rows.map((row) => row.data), {}], flags);
  if (!isRecord(data))
    throw new WikiError('bad_request', "A table's row is a JSON object. For an array of rows, add --rows.");
  requireWritable(flags);
  const { dryRun, message, ifMatch } = flags;
  const result = await api.act(edit.resource, { action: 'add_record', data }, { dryRun, message, ifMatch });
  return report(flags, result, { ...result, done: `Added ${result.resource}`, added: result.resource });
}

/** @param models existing rows, whose types the new row's values take */
async function rowOf(words: readonly string[], models: readonly Data[], flags: AddFlags): Promise<Data> {
  const [first = '-'] = words;
  if (flags.json && (!isPair(first) || /^\s*["[{]/.test(first))) {
    return parseJson((await oneValue(words, flags)).text, nestingOf(flags));
  }
  if (models.some(isRecord) || (models.length === 0 && isPair(first))) {
    if (words.length === 0) throw new WikiError('bad_request', 'Give the row as name=value pairs, or use --json.');
    return parsePairs(words, models, nestingOf(flags));
  }
  const { text, piped } = await oneValue(words, flags);
  return typedLike(models[0], piped ? withoutFinalNewline(text) : text, "The list's last value", 'use --json');
}
