import { sameOnRetry } from '../../items/index.js';
import { printDay } from '../values/print-date.js';
import type { FieldRules } from './block-settings.js';

/** The text that a new row gets in a field. `today` stands for the date, unless it is one of the possible values. */
export function defaultOf(rules: FieldRules | undefined): string | undefined {
  const text = rules?.default?.value;
  if (text === 'today' && !rules?.possibleValues?.includes(text))
    return printDay(new Date(sameOnRetry('today', () => new Date().toISOString())), rules?.dateFormat);
  return text || undefined;
}
