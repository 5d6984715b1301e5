import { parseColor } from '../../color.js';

/** What MoinMoin's cell attributes ask for, as far as HTML can say it without inline styles. */
export interface CellStyle {
  colspan?: string;
  rowspan?: string;
  align?: string;
  valign?: string;
  width?: string;
  bgcolor?: string;
  rowbgcolor?: string;
  color?: string;
  bold?: string;
}

/** `name=value`, or a short form: a colour, a span such as `-2`, a width, or an alignment sign. */
const attribute = /([a-z]{1,16})=(?:"([^"]*)"|'([^']*)'|([^\s>]+))|#[\da-f]{6}|[-|]\d+|\d+%|[(:)^v]/gi;
const count = (value: string): string | undefined => (/^[1-9]\d{0,2}$/.test(value) ? value : undefined);
const oneOf = (pattern: RegExp) => (value: string) => (pattern.test(value) ? value : undefined);

/** Each key's check. A value that fails it is ignored. */
const checks: Readonly<Record<keyof CellStyle, (value: string) => string | undefined>> = {
  colspan: count,
  rowspan: count,
  align: oneOf(/^(?:left|center|right)$/),
  valign: oneOf(/^(?:top|middle|bottom)$/),
  width: oneOf(/^\d{1,4}(?:%|px)?$/),
  bgcolor: parseColor,
  rowbgcolor: parseColor,
  color: parseColor,
  bold: oneOf(/^bold$/),
};

const cssKeys = new Map([
  ['background', 'bgcolor'],
  ['background-color', 'bgcolor'],
  ['text-align', 'align'],
  ['vertical-align', 'valign'],
  ['font-weight', 'bold'],
]);

const alignmentSigns = new Map<string, CellStyle>([
  ['(', { align: 'left' }],
  [':', { align: 'center' }],
  [')', { align: 'right' }],
  ['^', { valign: 'top' }],
  ['v', { valign: 'bottom' }],
]);

const isStyleKey = (key: string): key is keyof CellStyle => Object.hasOwn(checks, key);

/** Reads `<-2:#ff0000>` and `<style="...">`. Of two attributes that conflict, the last counts. */
export function readCellStyle(text: string): CellStyle {
  const style: CellStyle = {};
  const set = (key: string, value: string): void => {
    if (isStyleKey(key)) style[key] = checks[key](value.trim());
  };
  for (const [whole, name, doubleQuoted, singleQuoted, bare] of text.matchAll(attribute)) {
    const key = name?.toLowerCase();
    const value = doubleQuoted ?? singleQuoted ?? bare ?? '';
    if (key === 'style' || key === 'rowstyle') {
      const prefix = key === 'rowstyle' ? 'row' : '';
      for (const declaration of value.toLowerCase().split(';')) {
        const [property = '', setting = ''] = declaration.split(':', 2).map((part) => part.trim());
        set(prefix + (cssKeys.get(property) ?? property), setting);
      }
    } else if (key) set(key, value);
    else if (whole.startsWith('#')) set('bgcolor', whole);
    else if (whole.endsWith('%')) set('width', whole);
    else if (whole.startsWith('-')) set('colspan', whole.slice(1));
    else if (whole.startsWith('|')) set('rowspan', whole.slice(1));
    else Object.assign(style, alignmentSigns.get(whole));
  }
  return style;
}
