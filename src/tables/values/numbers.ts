/* Numbers as people write them: `1,234.50`, `1.234,50 €`, `(12.50)`, `90 mm`. */

export type DecimalMark = '.' | ',';

/** What a text may mean. The digits are in JSON's spelling, and absent where that decimal mark makes no sense of it. */
export interface WrittenNumber {
  /** The unit or currency; empty if there is none. */
  readonly unit: string;
  readonly digits: Readonly<Record<DecimalMark, string | undefined>>;
}

/** Longer text is no number. This keeps exact arithmetic quick. */
const longestNumber = 400;

const currency = String.raw`[A-Z]{0,2}\p{Sc}|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|BRL`;
const currencyShape = new RegExp(`^(?:${currency})$`, 'u');
const numberShape = new RegExp(
  String.raw`^([-+−]?)(?:(${currency})\s?([-+−]?))?([.,]?\d(?:[\d.,'’\p{Zs}]*\d)?\.?)([eE][-+]?\d+)?` +
    String.raw`(?:\s?([\p{L}\p{Sc}°%‰][\p{L}\p{Sc}°/²³·]{0,11}))?$`,
  'u',
);

/** The whole part has no marks, or groups of three, or India's groups of two before the last three. */
const withMarks = (thousands: string, decimal: string): RegExp =>
  new RegExp(
    String.raw`^(\d*|[1-9]\d{0,2}([${thousands}'’\p{Zs}])\d{3}(?:\2\d{3})*|[1-9]\d?(?:${thousands}\d\d)+${thousands}\d{3})` +
      String.raw`(?:${decimal}(\d*))?$`,
    'u',
  );
const bodyShapes = { '.': withMarks(',', '\\.'), ',': withMarks('\\.', ',') };

export const isCurrency = (unit: string): boolean => currencyShape.test(unit);

export function parseNumber(written: string): WrittenNumber | undefined {
  if (written.length > longestNumber) return undefined;
  // Full-width digits and signs lie at a fixed distance from those of ASCII.
  const text = written.trim().replace(/[！-～]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0));
  // Accountants put a negative amount in parentheses, or the minus after its cents.
  const negated = (/^\((.*)\)$/.exec(text) ?? /^(.*[.,]\d+)-$/.exec(text))?.[1];
  const match = numberShape.exec(negated ?? text);
  if (!match) return undefined;
  const [, outerSign = '', prefix, innerSign = '', body = '', exponent = '', suffix] = match;
  const signs = outerSign + innerSign + (negated === undefined ? '' : '-');
  if (signs.length > 1 || (prefix && suffix)) return undefined;

  const digitsWith = (mark: DecimalMark): string | undefined => {
    const [, whole, , fraction] = bodyShapes[mark].exec(body) ?? [];
    if (whole === undefined) return undefined;
    const integer = whole.replace(/\D/g, '').replace(/^0+/, '') || '0';
    const digits = `${signs === '' || signs === '+' ? '' : '-'}${integer}${fraction ? `.${fraction}` : ''}${exponent}`;
    return isInRange(digits) ? digits : undefined;
  };
  const digits = { '.': digitsWith('.'), ',': digitsWith(',') };
  return (digits['.'] ?? digits[',']) ? { unit: prefix ?? suffix ?? '', digits } : undefined;
}

/** Whether a double comes near the number. Adding `1e-999999` to 1 exactly would take a million digits. */
export function isInRange(digits: string): boolean {
  const number = Number(digits);
  return digits.length <= longestNumber && Number.isFinite(number) && (number !== 0 || !/^[^e]*[1-9]/i.test(digits));
}

/** Whether the decimal mark decides what the number is, as for `1,234`. */
export const isAmbiguousNumber = ({ digits }: WrittenNumber): boolean =>
  digits['.'] !== undefined && digits[','] !== undefined && digits['.'] !== digits[','];

export function isAmbiguousText(text: string): boolean {
  const number = /[.,]\d{3}/.test(text) ? parseNumber(text) : undefined;
  return number !== undefined && isAmbiguousNumber(number);
}
