/* Dates as people and programs write them. A time without a zone is in UTC. */

/** Which comes first in `03/04/2024`. */
export type DateOrder = 'day' | 'month';

/** A day, a month or a year in milliseconds, without its `end`; or a moment, whose `end` is its `start`. */
export interface Period {
  readonly start: number;
  readonly end: number;
}

/** The parts of a date as written. `half` is `am` or `pm`. */
export type DateParts = Partial<
  Record<'year' | 'month' | 'day' | 'hour' | 'minute' | 'second' | 'fraction' | 'half' | 'zone', string>
>;

const months = 'january february march april may june july august september october november december'.split(' ');

/** From 1 for `Jan`, `Sept.` or `september`, and for a month's number; otherwise NaN. */
export function monthOf(text: string): number {
  if (/^(?:0?[1-9]|1[0-2])$/.test(text)) return Number(text);
  const name = text.toLowerCase().replace(/\.$/, '');
  const index = months.findIndex((month) => month.startsWith(name));
  return name.length >= 3 && index >= 0 ? index + 1 : Number.NaN;
}

/** Hours east of UTC. The American names are those of RFC 5322. `IST` is left out: three countries use it. */
const zoneHours = new Map(
  Object.entries({
    ...{ Z: 0, UT: 0, UTC: 0, GMT: 0, WET: 0, WEST: 1, BST: 1, CET: 1, CEST: 2, EET: 2, EEST: 3, MSK: 3 },
    ...{ EST: -5, EDT: -4, CST: -6, CDT: -5, MST: -7, MDT: -6, PST: -8, PDT: -7 },
    ...{ HKT: 8, SGT: 8, JST: 9, KST: 9, AEST: 10, AEDT: 11, NZST: 12, NZDT: 13 },
  }),
);

export const zoneShape = String.raw`(?<zone>(?:UTC|GMT)?[+-]\d\d?(?::?\d\d)?|[a-z]{1,4})`;
export const halfShape = String.raw`(?<half>[ap]\.?m\.?)`;
const seconds = String.raw`(?::(?<second>\d\d)(?:[.,](?<fraction>\d+))?)?`;
const clock = String.raw`(?<hour>\d\d?):(?<minute>\d\d)${seconds}(?: ?${halfShape})?`;
const time = String.raw`(?:(?:,? |,? at |[T_])${clock}(?: ?${zoneShape}(?: \([a-z ]+\))?)?)?`;
const weekday = String.raw`(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6}\.?,? )?`;
const monthName = String.raw`(?<month>[a-z]{3,9}\.?)`;
const day = String.raw`(?<day>\d\d?)(?:st|nd|rd|th|\.)?`;
const whole = (shape: string): RegExp => new RegExp(`^${shape}$`, 'i');

/** The spellings that mean the same everywhere. */
const spellings = [
  String.raw`(?<year>\d{4})[-/.](?<month>\d\d?|[a-z]{3,9})[-/.](?<day>\d\d?)${time}`,
  String.raw`(?<year>(?:19|20)\d\d)[-/.](?<month>\d\d?|[a-z]{3,9})`,
  String.raw`${weekday}(?<day>\d\d?)\. ?(?<month>\d\d?)\. ?(?<year>\d{4})${time}`,
  String.raw`${weekday}${day}(?: of |[-/ ])${monthName},?[-/ ](?<year>\d{4}|\d\d)${time}`,
  String.raw`${weekday}${monthName}[- ](?:${day},?[- ])?(?<year>\d{4})${time}`,
  // The commands `date` and `git log` put the year after the time.
  String.raw`${weekday}${monthName} ${day} ${clock}(?: ${zoneShape})? (?<year>\d{4})`,
  String.raw`${weekday}${monthName} ${day} ${clock} (?<year>\d{4}) ${zoneShape}`,
].map(whole);

/** `01/02/2024` is in January in some countries, and in February in others. */
const eitherOrder = whole(
  String.raw`${weekday}(?<first>\d\d?)(?<mark>[-/])(?<next>\d\d?)\k<mark>(?<year>\d{4}|(?<=/)\d\d)${time}`,
);

/** What a text means with the day first, and with the month first. Most spellings mean the same in both. */
export type WrittenDate = Readonly<Record<DateOrder, Period | undefined>>;

const longestDate = 80;
/** Every spelling has a year or one of these runs. Most text has none, and is spared the longer patterns. */
const hintOfDate = /\d{4}|\d\/\d|\d[-/ ][a-z]{3}/i;

export function parseDate(written: string): WrittenDate | undefined {
  if (written.length > longestDate || !hintOfDate.test(written)) return undefined;
  const text = written.trim().replace(/\s+/g, ' ');
  for (const spelling of spellings) {
    const parts = spelling.exec(text)?.groups;
    const period = parts && periodOfParts(parts);
    if (period) return { day: period, month: period };
  }
  const parts = eitherOrder.exec(text)?.groups;
  if (!parts) return undefined;
  const dayFirst = periodOfParts({ ...parts, day: parts.first, month: parts.next });
  const monthFirst = periodOfParts({ ...parts, month: parts.first, day: parts.next });
  return (dayFirst ?? monthFirst) ? { day: dayFirst, month: monthFirst } : undefined;
}

/** Whether the order of day and month decides what the date is. */
export const isAmbiguousDate = ({ day, month }: WrittenDate): boolean =>
  day !== undefined && month !== undefined && day.start !== month.start;

/** The period that `text` names. Without an `order`, a date that needs one is not read. */
export function periodOf(text: string, order?: DateOrder): Period | undefined {
  const date = parseDate(text);
  if (!date || order) return order && date?.[order];
  return isAmbiguousDate(date) ? undefined : (date.day ?? date.month);
}

/** Undefined if the calendar or the clock has no such place. */
export function periodOfParts(parts: DateParts): Period | undefined {
  const year = fullYear(parts.year ?? '');
  const month = monthOf(parts.month ?? '1') - 1;
  const day = Number(parts.day ?? 1);
  const midnight = Date.UTC(year, month, day);
  if (year < 100 || new Date(midnight).getUTCDate() !== day) return undefined;
  if (parts.hour === undefined) {
    if (parts.day !== undefined) return { start: midnight, end: Date.UTC(year, month, day + 1) };
    return { start: midnight, end: Date.UTC(year, month + (parts.month === undefined ? 12 : 1)) };
  }
  const start = midnight + timeOfDay(parts) - zoneOffset(parts.zone);
  return Number.isNaN(start) ? undefined : { start, end: start };
}

/** As in strptime, two digits stand for a year from 1969 to 2068. */
function fullYear(year: string): number {
  if (year.length !== 2) return Number(year);
  return Number(year) + (Number(year) < 69 ? 2000 : 1900);
}

function timeOfDay({ hour, minute = '0', second = '0', fraction = '0', half }: DateParts): number {
  if (Number(hour) > (half ? 12 : 24) || Number(minute) > 59 || Number(second) > 60) return Number.NaN;
  const hours = half ? (Number(hour) % 12) + (/^p/i.test(half) ? 12 : 0) : Number(hour);
  return ((hours * 60 + Number(minute)) * 60 + Number(second)) * 1000 + Number(`0.${fraction}e3`);
}

/** In milliseconds; NaN for an unknown zone. */
function zoneOffset(zone = 'Z'): number {
  const [, sign, hours, minutes = '0'] = /([+-])(\d\d?):?(\d\d)?$/.exec(zone) ?? [];
  if (sign === undefined) return (zoneHours.get(zone.toUpperCase()) ?? Number.NaN) * 3_600_000;
  return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * 60_000;
}

/** Negative if `time` is before the period, 0 if it is within, positive if it is after, and NaN if it is NaN. */
export const compareToPeriod = (time: number, { start, end }: Period): number =>
  time >= start && time < end ? 0 : time - start;
