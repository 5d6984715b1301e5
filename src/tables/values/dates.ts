const months = 'january february march april may june july august september october november december'.split(' ');

/** From 1 for `Jan`, `Sept.` or `september`, and for a month's number; otherwise NaN. */
export function monthOf(text: string): number {
  if (/^(?:0?[1-9]|1[0-2])$/.test(text)) return Number(text);
  const name = text.toLowerCase().replace(/\.$/, '');
  const index = months.findIndex((month) => month.startsWith(name));
  return name.length >= 3 && index >= 0 ? index + 1 : Number.NaN;
}

const time = String.raw`(?:,?[T_ ](?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d(?:\.\d+)?))?(?: ?(?<half>[ap]m))?`;
const zone = String.raw` ?(?:Z|UTC|GMT|(?<zoneHours>[+-]\d\d):?(?<zoneMinutes>\d\d)?)?)?`;
const weekday = '(?:[a-z]{3,9},? )?';

/** `01/02/2024` is not among them: it is January in some countries and February in others. */
const spellings = [
  String.raw`(?<year>\d{4})[-/.](?<month>\d\d?|[a-z]{3,9})(?:[-/.](?<day>\d\d?))?`,
  String.raw`${weekday}(?<day>\d\d?)[ -](?<month>[a-z]{3,9}\.?),?[ -](?<year>\d{4})`,
  String.raw`${weekday}(?<month>[a-z]{3,9}\.?) (?:(?<day>\d\d?)(?:st|nd|rd|th)?,? )?(?<year>\d{4})`,
].map((date) => new RegExp(`^${date}${time}${zone}$`, 'i'));

/** The moment that `text` names, in milliseconds and by default in UTC; otherwise NaN. */
export function timeOf(text: string): number {
  for (const spelling of spellings) {
    const parts = spelling.exec(text)?.groups;
    if (parts) return timeOfParts(parts);
  }
  return Number.NaN;
}

function timeOfParts(parts: Record<string, string | undefined>): number {
  const { year, month = '', day = '1', hour = '0', minute = '0', second = '0', half } = parts;
  const { zoneHours = '+0', zoneMinutes = '0' } = parts;
  const midnight = new Date(Date.UTC(Number(year), monthOf(month) - 1, Number(day)));
  if (midnight.getUTCDate() !== Number(day)) return Number.NaN;
  const hours = half ? (Number(hour) % 12) + (half.toLowerCase() === 'pm' ? 12 : 0) : Number(hour);
  const zoneOffsetMinutes = Number(zoneHours) * 60 + Number(zoneMinutes) * (zoneHours.startsWith('-') ? -1 : 1);
  return midnight.getTime() + ((hours * 60 + Number(minute) - zoneOffsetMinutes) * 60 + Number(second)) * 1000;
}

/** Whether `text` is a day of the calendar, as `2024-02-29`. */
export function isIsoDate(text: string): boolean {
  if (text.length !== 10 || !/^\d{4}-\d\d-\d\d$/.test(text)) return false;
  return new Date(text).getUTCDate() === Number(text.slice(8));
}
