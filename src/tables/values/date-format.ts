import { quote, WikiError } from '../../errors.js';
import { type DateOrder, halfShape, type Period, periodOfParts, zoneShape } from './dates.js';

const longestFormat = 100;
const monthName = String.raw`(?<month>[a-z]{3,9}\.?)`;

/** What each directive of strftime matches. */
const directives: Readonly<Record<string, string>> = {
  Y: String.raw`(?<year>\d{4})`,
  y: String.raw`(?<year>\d\d)`,
  m: '(?<month>1[0-2]|0?[1-9])',
  b: monthName,
  B: monthName,
  h: monthName,
  d: String.raw`(?<day>3[01]|[12]\d|0?[1-9])`,
  e: String.raw`(?<day>3[01]|[12]\d|0?[1-9])`,
  H: String.raw`(?<hour>2[0-3]|[01]?\d)`,
  I: '(?<hour>1[0-2]|0?[1-9])',
  M: String.raw`(?<minute>[0-5]?\d)`,
  S: String.raw`(?<second>60|[0-5]?\d)`,
  f: String.raw`(?<fraction>\d{1,9})`,
  p: halfShape,
  z: zoneShape,
  Z: zoneShape,
  a: '(?<weekday>[a-z]{2,9})',
  A: '(?<weekday>[a-z]{2,9})',
  s: String.raw`(?<epoch>-?\d{1,11}(?:\.\d+)?)`,
  '%': '%',
};
const shorthands: Readonly<Record<string, string>> = { F: '%Y-%m-%d', D: '%m/%d/%y', T: '%H:%M:%S', R: '%H:%M' };

/** The field attribute `date_format`: how a column spells its dates, in the directives of strftime. */
export class DateFormat {
  /** It also settles dates that differ from the format in other ways, as by a time. */
  readonly order: DateOrder | undefined;
  readonly #shape: RegExp;

  /** Throws `invalid` for a format that cannot name a date. */
  constructor(readonly text: string) {
    const refuse = (cause: string): WikiError => new WikiError('invalid', `The date_format ${quote(text)} ${cause}.`);
    if (text.length > longestFormat) throw refuse(`has more than ${longestFormat} characters`);
    const expanded = text.trim().replace(/%(.)/g, (directive, letter: string) => shorthands[letter] ?? directive);
    const source = expanded.replace(/%-?(.?)|\s+|[^\w]/g, (piece, letter: string | undefined) => {
      if (letter === undefined) return piece.trim() === '' ? ' ' : `\\${piece}`;
      const known = [...Object.keys(directives), ...Object.keys(shorthands)].map((name) => `%${name}`);
      if (!directives[letter]) throw refuse(`has the unknown directive ${piece} (known: ${known.join(' ')})`);
      return directives[letter];
    });
    const parts = [...source.matchAll(/\(\?<(\w+)>/g)].map(([, name]) => name);
    const repeated = parts.find((name, index) => parts.indexOf(name) < index);
    if (repeated) throw refuse(`has the ${repeated} twice`);
    if (!parts.includes('year') && !parts.includes('epoch')) throw refuse('has no year. Write it as in %d/%m/%Y');
    // A likely slip is %M, the minute, for %m.
    if (parts.includes('day') && !parts.includes('month')) throw refuse('has a day but no month, which is %m or %b');
    this.#shape = new RegExp(`^${source}$`, 'i');
    if (parts.includes('day')) this.order = parts.indexOf('day') < parts.indexOf('month') ? 'day' : 'month';
  }

  periodOf(text: string): Period | undefined {
    const parts = this.#shape.exec(text.trim().replace(/\s+/g, ' '))?.groups;
    if (parts?.epoch === undefined) return parts && periodOfParts(parts);
    const start = Number(`${parts.epoch}e3`);
    return { start, end: start };
  }
}
