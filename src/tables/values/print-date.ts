import type { DateFormat } from './date-format.js';

const twoDigits = (number: number): string => String(number).padStart(2, '0');

/** The day in which a moment lies in UTC, spelled as `format` says, or else as 2024-03-31. Its time is midnight. */
export function printDay(moment: Date, format: DateFormat | undefined): string {
  const iso = moment.toISOString().slice(0, 10);
  if (!format) return iso;
  const named = (options: Intl.DateTimeFormatOptions): string =>
    moment.toLocaleDateString('en-US', { ...options, timeZone: 'UTC' });
  const [month, day] = [twoDigits(moment.getUTCMonth() + 1), twoDigits(moment.getUTCDate())];
  const shortMonth = named({ month: 'short' });
  const textByDirective: Readonly<Record<string, string>> = {
    Y: iso.slice(0, 4),
    y: iso.slice(2, 4),
    m: month,
    b: shortMonth,
    h: shortMonth,
    B: named({ month: 'long' }),
    d: day,
    e: String(moment.getUTCDate()),
    a: named({ weekday: 'short' }),
    A: named({ weekday: 'long' }),
    F: iso,
    D: `${month}/${day}/${iso.slice(2, 4)}`,
    s: String(Date.parse(iso) / 1000),
    H: '00',
    I: '12',
    M: '00',
    S: '00',
    f: '000000',
    p: 'AM',
    T: '00:00:00',
    R: '00:00',
    z: '+0000',
    Z: 'UTC',
    '%': '%',
  };
  return format.text.trim().replace(/%(-?)(.)/g, (directive, unpadded: string, letter: string) => {
    const text = textByDirective[letter] ?? directive;
    return unpadded ? text.replace(/^0(?=\d)/, '') : text;
  });
}
