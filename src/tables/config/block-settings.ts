import { type Problem, quote, WikiError } from '../../errors.js';
import { defaultFormats } from '../../formats/registry.js';
import type { Item } from '../../items/index.js';
import { type FieldType, fieldTypes } from '../table-types.js';
import { textOf } from '../values/cell-values.js';
import { DateFormat } from '../values/date-format.js';
import type { DecimalMark } from '../values/numbers.js';
import { type ColorRule, parseColors } from './colors.js';
import { type FormulaSetting, isQuotedEntry, parseCompute } from './formula-setting.js';
import { linesOf, readSetting, type Setting, settingLocation } from './setting.js';
import {
  fieldAttributes,
  isFieldAttribute,
  isSettingName,
  type SettingName,
  settingNameOf,
  settingNames,
} from './setting-names.js';

export type Settings = Partial<Record<SettingName, Setting>>;

/** What a configuration says about one column. */
export interface FieldRules {
  /** The `field=` line. */
  readonly declaration: Setting;
  type?: FieldType;
  label?: string;
  possibleValues?: readonly string[];
  colors?: readonly ColorRule[];
  formula?: FormulaSetting;
  dateFormat?: DateFormat;
  decimal?: DecimalMark;
  isRequired?: boolean;
  isUnique?: boolean;
  default?: Setting;
  /** The table whose rows the column's values name, and the column of that table that has the names. */
  refersTo?: Setting;
  refersBy?: Setting;
}

/** What one block says, before it is merged with those that it chains to. */
export interface BlockSettings {
  readonly settings: Settings;
  /** Undefined if the block says nothing of filters. */
  filters?: Setting[];
  readonly fields: Map<string, FieldRules>;
  readonly problems: Problem[];
}

/** A block's `name=value` entries, in order and with repeats. */
export function settingEntries(block: Item): Item[] {
  if (block.definition.rowFormat) return [];
  return asSettings(block)
    .children()
    .filter((child) => child.kind === 'field');
}

const asSettings = (block: Item): Item =>
  block.definition.holdsSettings ? block : block.readAs(defaultFormats.settings);

const settingsBySnapshot = new WeakMap<object, Map<string, BlockSettings>>();

/** The result is shared for as long as the page is unchanged. */
export function settingsOf(block: Item): BlockSettings {
  const onPage = settingsBySnapshot.get(block.snapshot) ?? new Map<string, BlockSettings>();
  const settings = onPage.get(block.resource) ?? readSettings(block);
  onPage.set(block.resource, settings);
  settingsBySnapshot.set(block.snapshot, onPage);
  return settings;
}

function readSettings(block: Item): BlockSettings {
  // Problems in the block's rows are left out here, because the table's source reports them.
  const faults = block.definition.rowFormat ? [] : asSettings(block).problems;
  const problems = faults.filter(({ resource }) => resource === block.resource);
  const result: BlockSettings = { settings: {}, fields: new Map(), problems };
  let field: FieldRules | undefined;
  for (const entry of settingEntries(block)) {
    const name = settingNameOf(entry.name);
    const location = { resource: entry.resource, line: entry.line, block: block.resource, page: block.pageName };
    const setting = { value: textOf(entry.body.data()), location };
    if (name === 'field') {
      field = result.fields.get(setting.value) ?? { declaration: setting };
      result.fields.set(setting.value, field);
    } else if (name === 'filter') {
      result.filters = [...(result.filters ?? []), ...linesOf(setting)];
    } else if (name === 'compute') {
      addComputed(result.fields, setting);
    } else if (field && name === 'formula') {
      field.formula = { ...setting, isQuoted: isQuotedEntry(entry) };
    } else if (isSettingName(name)) {
      result.settings[name] = setting;
    } else if (field && isFieldAttribute(name)) {
      try {
        readAttribute(field, name, setting, problems);
      } catch (error) {
        if (!(error instanceof WikiError)) throw error;
        problems.push({ code: 'invalid', detail: error.message, ...settingLocation(setting) });
      }
    } else {
      problems.push({ code: 'invalid', detail: whyIgnored(entry.name), ...settingLocation(setting) });
    }
  }
  return result;
}

/** Each line of `compute` stands for a `field=` line and its `formula`. */
export function addComputed(fields: Map<string, FieldRules>, compute: Setting): void {
  for (const line of linesOf(compute)) {
    const [name, value] = readSetting(line, parseCompute);
    const field = fields.get(name) ?? { declaration: line };
    field.formula = { ...line, value };
    fields.set(name, field);
  }
}

/** Reads `price:decimal=,` from a query. A block's faulty attribute is only a problem, but here it is an error. */
export function addAttribute(fields: Map<string, FieldRules>, text: string): void {
  const [, name, attribute = '', value = ''] = /^(.+?):(\w+)=(.*)$/s.exec(text) ?? [];
  if (name === undefined || !isFieldAttribute(settingNameOf(attribute))) {
    const form = `COLUMN:ATTRIBUTE=VALUE, with one of the attributes ${fieldAttributes.join(', ')}`;
    throw new WikiError('bad_request', `${quote(text)} is not ${form}.`);
  }
  const field = fields.get(name) ?? { declaration: { value: name } };
  fields.set(name, field);
  const problems: Problem[] = [];
  try {
    if (attribute === 'formula') field.formula = { value };
    else readAttribute(field, settingNameOf(attribute), { value }, problems);
  } catch (error) {
    if (!(error instanceof WikiError)) throw error;
    problems.push(error.toProblem());
  }
  const [problem] = problems;
  if (problem) throw new WikiError('bad_request', problem.detail.replace(', and is ignored', ''));
}

function whyIgnored(name: string): string {
  if (isFieldAttribute(settingNameOf(name))) return `${quote(name)} is ignored, as no field=Name line stands above it.`;
  const names = [...settingNames, 'filter', 'compute', 'field', ...fieldAttributes].join(', ');
  return `${quote(name)} is no setting of a table, and is ignored. The settings are: ${names}.`;
}

function isSwitchedOn(name: string, { value }: Setting): boolean {
  if (/^(?:true|yes|on|1)$/i.test(value)) return true;
  if (/^(?:false|no|off|0)$/i.test(value)) return false;
  throw new WikiError('invalid', `${quote(value)} is neither true nor false, and is ignored. Write ${name}=true.`);
}

/** Throws for a value that the attribute cannot have. */
function readAttribute(field: FieldRules, name: string, setting: Setting, problems: Problem[]): void {
  if (name === 'label') {
    field.label = setting.value;
  } else if (name === 'possible_values') {
    field.possibleValues = linesOf(setting).map((line) => line.value);
  } else if (name === 'required') {
    field.isRequired = isSwitchedOn(name, setting);
  } else if (name === 'unique') {
    field.isUnique = isSwitchedOn(name, setting);
  } else if (name === 'default') {
    field.default = setting;
  } else if (name === 'colors') {
    field.colors = parseColors(setting, problems);
  } else if (name === 'refers_to') {
    field.refersTo = setting;
  } else if (name === 'refers_by') {
    field.refersBy = setting;
  } else if (name === 'date_format') {
    field.dateFormat = new DateFormat(setting.value);
  } else if (name === 'decimal') {
    const detail = `${quote(setting.value)} is no decimal mark, and is ignored. Write decimal=. or decimal=, instead.`;
    if (setting.value !== '.' && setting.value !== ',') throw new WikiError('invalid', detail);
    field.decimal = setting.value;
  } else {
    const type = fieldTypes.find((known) => known.toLowerCase() === setting.value.toLowerCase());
    const detail = `${quote(setting.value)} is no field type, and is ignored. The types are: ${fieldTypes.join(', ')}.`;
    if (!type) throw new WikiError('invalid', detail);
    field.type = type;
  }
}
