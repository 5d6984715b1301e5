import { hasCode, quote, WikiError } from '../../errors.js';
import { type Data, type DataRecord, holds, isRecord, setKey, toNumber } from '../../formats/core/data.js';
import { foldName } from '../../formats/core/names.js';
import { withLf } from '../../formats/core/source.js';
import { parseJson } from '../../formats/data-json.js';
import { mergePatch } from '../../items/index.js';
import type { FieldRules } from '../config/block-settings.js';
import { defaultOf } from '../config/field-default.js';
import type { TableSchema } from '../records/table-schema.js';
import { checkboxStates } from '../records/tally.js';
import { composed, textOf, valueIn } from '../values/cell-values.js';
import { isAmbiguousText, parseNumber } from '../values/numbers.js';
import { outerValuesOf } from '../values/outer-values.js';
import { plainReading, type Reading } from '../values/reading.js';
import { pathFor, withValue } from '../values/record-changes.js';
import { computedError } from './computed-values.js';

export interface ValueContext {
  readonly schema: TableSchema;
  /** The values are the text of a form or of CSV. */
  readonly fromText: boolean;
  /** A blank takes its column's default, since a line of CSV has no other way to leave a value out. */
  readonly blanksAreMissing?: boolean;
  readonly trimsValues: boolean;
  readonly nesting: number;
}

/** The record that results when `values` are given for `before`, or for a new one. It obeys the fields' rules. */
export function recordWith(before: DataRecord | undefined, values: DataRecord, context: ValueContext): DataRecord {
  const { schema, fromText } = context;
  let record = { ...before };
  for (const name of Object.keys(values)) {
    const given = values[name] as Data;
    const column = schema.find(name) ?? newColumn(name, schema);
    if (schema.isComputed(column)) {
      // A form for a new row may send a blank for every column.
      if (!before && textOf(given) === '') continue;
      throw computedError(column);
    }
    const old = valueIn(record, column);
    let value: Data | undefined = given;
    if (fromText && typeof given === 'string') value = valueOfText(given, column, old, context);
    else if (before) value = mergeValue(old, given);
    // A header's column cannot be taken from one row, only cleared.
    if (!schema.isOpen) value ??= '';
    if (value !== undefined && !column.includes('.')) setKey(record, column, value);
    else record = withValue(record, pathOf(record, column, schema), value);
  }
  if (!before) record = withDefaults(record, values, context);
  for (const column of schema.ruled) {
    const value = valueIn(record, column);
    // A value that broke a rule before may stay, or no other field of its record could be changed.
    if (value !== undefined && !(before && holds(valueIn(before, column), value))) checkRules(column, value, schema);
  }
  return record;
}

function pathOf(record: DataRecord, column: string, schema: TableSchema): string[] {
  const isNested = column.includes('.') && !schema.records.fieldNames.includes(column) && isInRecords(column, schema);
  return pathFor(record, column, isNested);
}

/** Whether the column is stored around the rows and not in them, as `key` and `page.board` are. */
export function liesOutsideRows(column: string, { records }: TableSchema): boolean {
  const [first] = records.list;
  return first !== undefined && outerValuesOf(first.data)?.covers(column) === true;
}

/**
 * Gives a new record the default of each column that `values` does not name. A blank that is given on purpose stays.
 */
function withDefaults(record: DataRecord, values: DataRecord, context: ValueContext): DataRecord {
  const { schema, blanksAreMissing } = context;
  let filled = record;
  for (const column of schema.ruled) {
    const rules = schema.rulesOf(column);
    if (!rules?.default || schema.added(column) || liesOutsideRows(column, schema)) continue;
    const value = valueIn(record, column);
    const isMissing = blanksAreMissing
      ? textOf(value).trim() === ''
      : value === undefined && !Object.keys(values).some((name) => schema.find(name) === column);
    const fallback = isMissing ? defaultValue(column, rules, context) : undefined;
    if (fallback !== undefined) filled = withValue(filled, pathOf(filled, column, schema), fallback);
  }
  return filled;
}

/** The texts of the defaults that each action has used. `today` must stay the same day for all of its rows. */
const usedDefaults = new WeakMap<ValueContext, Map<string, string | undefined>>();

/** A field's default, in the type that its column has. */
export function defaultValue(column: string, rules: FieldRules | undefined, context: ValueContext): Data | undefined {
  const used = usedDefaults.get(context) ?? new Map<string, string | undefined>();
  usedDefaults.set(context, used);
  const text = used.get(column) ?? defaultOf(rules);
  used.set(column, text);
  return text === undefined ? undefined : valueOfText(text, column, undefined, context);
}

/**
 * What a value that is stored outside its row becomes when `given` is sent for it: null if it is removed, and undefined
 * if it stays. It obeys the field's rules.
 */
export function changedValue(
  column: string,
  old: Data | undefined,
  given: Data,
  context: ValueContext,
): Data | undefined {
  const isText = context.fromText && typeof given === 'string';
  if (isText && given === '' && old === undefined) return undefined;
  const value = isText ? valueOfText(given, column, old, context) : mergeValue(old, given);
  if (value === undefined) return old === undefined ? undefined : null;
  if (holds(old, value)) return undefined;
  checkRules(column, value, context.schema);
  return value;
}

/**
 * Checks the name of a column that the table lacks. A name that differs from a known one only in
 * case, such as `status` beside `Status`, is refused: it would escape that field's rules.
 */
function newColumn(name: string, schema: TableSchema): string {
  const lower = foldName(name).toLowerCase();
  const isMisspelled = schema.names.some((known) => foldName(known).toLowerCase() === lower);
  if (!schema.isOpen || isMisspelled || name.trim() === '') throw schema.unknown(name);
  return name;
}

/** As in a merge patch, but a value that is sent back as it was read stays, and so do its nulls. */
function mergeValue(old: Data | undefined, given: Data): Data | undefined {
  if (holds(old, given)) return old;
  if (given === null) return undefined;
  return isRecord(given) && old !== undefined ? mergePatch(old, given) : given;
}

/** Whether the first part of a dotted name is a column whose values are records or lists. */
const isInRecords = (column: string, { records }: TableSchema): boolean =>
  records.tally(column.slice(0, column.indexOf('.')))?.isTyped === true;

/** Converts the text of a form field or CSV cell to a value. Undefined leaves the field out. */
function valueOfText(given: string, column: string, old: Data | undefined, context: ValueContext): Data | undefined {
  const { schema, trimsValues, nesting } = context;
  if (old !== undefined && withLf(given) === textOf(old)) return old;
  const text = trimsValues ? trimValue(withLf(given)) : withLf(given);
  const tally = schema.records.tally(column);
  const hasNumbers = storesNumbers(column, schema);
  // A number that replaces `n/a` becomes a number like its neighbours, while one that was quoted stays so.
  const followsColumn =
    old === undefined || old === null || old === '' || (hasNumbers && plainReading.digitsOf(old) === undefined);
  const isTyped = followsColumn ? hasNumbers || tally?.isTyped === true : typeof old !== 'string';
  if (text !== '' && !isTyped) return text;
  if (text !== '') {
    const isRespelled =
      hasNumbers && !isJsonNumber(text) && (schema.rulesOf(column)?.decimal || !isAmbiguousText(text));
    return parseTyped((isRespelled && storedDigits(text, schema.readingOf(column))) || text, column, nesting);
  }
  // A form sends every field; one that is left empty is added only where all other records have it.
  const isInEveryRecord = (tally?.present ?? 0) === schema.records.list.length;
  return !isTyped && (old !== undefined || isInEveryRecord) ? '' : undefined;
}

/** Whether the column holds the numbers of JSON or YAML, as opposed to text that spells numbers. */
export function storesNumbers(column: string, schema: TableSchema): boolean {
  const tally = schema.records.tally(column);
  const { kind, decimal } = schema.readingOf(column).notation;
  return kind === 'number' && (tally ? tally.isTyped : decimal !== ',');
}

/** Text as a number in JSON's spelling. Undefined if it is none, or if a unit or leading zeros would be lost. */
export const storedDigits = (text: string, reading: Reading): string | undefined =>
  /^0\d/.test(text) || (/\D/.test(text) && parseNumber(text)?.unit) ? undefined : reading.digitsOf(text);

export const isJsonNumber = (text: string): boolean => /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?$/i.test(text);

/** Trims a value. A value of several lines keeps the indent of its first line. */
const trimValue = (text: string): string =>
  text.trim().includes('\n') ? text.trimEnd().replace(/^\s*\n/, '') : text.trim();

/**
 * Reads text as a boolean, a number, a list or a record. Other text stays text, but text that
 * starts with `[` or `{` must be valid JSON.
 */
function parseTyped(text: string, column: string, nesting: number): Data {
  if (/^(?:true|false)$/i.test(text)) return text.toLowerCase() === 'true';
  if (isJsonNumber(text)) return toNumber(text);
  try {
    return /^\s*[[{]/.test(text) ? parseJson(text, nesting) : text;
  } catch (error) {
    throw hasCode(error, 'bad_request') ? ruleError(column, `holds JSON. ${error.message}`) : error;
  }
}

const ruleError = (column: string, rule: string): WikiError =>
  new WikiError('invalid', `The column ${quote(column)} ${rule}`, { field: column });

/** Only what the configuration declares is enforced, never a guessed type. A blank is always allowed. */
export function checkRules(column: string, value: Data, schema: TableSchema): void {
  const { possibleValues = [], type } = schema.rulesOf(column) ?? {};
  const reading = schema.readingOf(column);
  const { kind, isDeclared, decimal, unit, dateFormat } = reading.notation;
  for (const element of reading.elementsOf(value)) {
    const text = textOf(element);
    if (text === '' || possibleValues.some((possible) => composed(possible) === composed(text))) continue;
    const refuse = (wanted: string): WikiError => ruleError(column, `cannot be ${quote(text)}. It takes ${wanted}.`);
    if (possibleValues.length > 0) throw refuse(`one of: ${possibleValues.join(', ')}`);
    if (isDeclared && kind === 'number' && reading.digitsOf(element) === undefined) {
      const wanted = `a number${unit ? ` in ${unit}` : ''}, such as 12 or -0${decimal ?? '.'}5`;
      throw refuse(/\d[.,]\d/.test(text) ? `${wanted}; the field's attribute decimal sets the mark` : wanted);
    }
    if (isDeclared && kind === 'date' && !reading.periodOf(element)) {
      const other = dateFormat ? `or as ${dateFormat.text}` : "or as the field's attribute date_format says";
      throw refuse(`a date, such as 2024-03-31 ${other}`);
    }
    const states = [...checkboxStates.flat(), '1', '0'];
    if (type === 'Checkbox' && !states.includes(text)) throw refuse('yes or no, true or false, or 1 or 0');
  }
}
