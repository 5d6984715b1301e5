import { quote, WikiError } from '../../errors.js';
import { awaitSetting, errorInSetting, type Setting, uncommentedLinesOf } from '../config/setting.js';
import { Pattern } from '../pattern/pattern.js';

export interface MatchSpec {
  /** Without it, a whole text is one record. */
  readonly recordStart: Pattern | undefined;
  /** In the order declared. A string is a constant with `%(basename)s` or `%(line_no)s` in it. */
  readonly fields: ReadonlyMap<string, Pattern | string>;
  /** The field that identifies a record. */
  readonly idField: string;
}

export const constantSlot = /%%?\((basename|line_no)\)s/g;

export async function parseMatchSpec(setting: Setting): Promise<MatchSpec> {
  const refuse = (line: Setting, detail: string): unknown => errorInSetting(line, new WikiError('bad_request', detail));
  const fields = new Map<string, Pattern | string>();
  let recordStart: Pattern | undefined;
  let idName: Setting | undefined;
  for (const line of uncommentedLinesOf(setting)) {
    const equals = line.value.indexOf('=');
    if (equals <= 0) throw refuse(line, `${quote(line.value)} is not name=pattern.`);
    const name = line.value.slice(0, equals).trim();
    const text = { ...line, value: line.value.slice(equals + 1).trim() };
    if (name === 'record_id_name') {
      idName = text;
    } else if (name === 'record_start') {
      recordStart = await awaitSetting(text, Pattern.compile);
    } else {
      const isConstant = text.value.match(constantSlot) !== null;
      fields.set(name, isConstant ? text.value : await awaitSetting(text, Pattern.compile));
    }
  }
  const [first] = fields.keys();
  if (first === undefined) throw refuse(setting, 'There is no field to scan for. Add a line name=pattern.');
  if (idName && !fields.has(idName.value)) {
    const known = [...fields.keys()].join(', ');
    throw refuse(idName, `record_id_name names ${quote(idName.value)}, but the fields are: ${known}.`);
  }
  return { recordStart, fields, idField: fields.has('record_id') ? 'record_id' : (idName?.value ?? first) };
}
