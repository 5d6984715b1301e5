import { parseColor } from '../../color.js';

/** What MoinMoin's cell attributes ask for, as far as HTML can say it without inline styles. */
export interface CellLook {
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

const attribute = /([a-z]{1,16})=(?:"([^"]*)"|'([^']*)'|([^\s>]+))|#[\da-f]{6}|[-|]\d+|\d+%|[(:)^v]/gi;
const count = (value: string): string | undefined => (/^[1-9]\d{0,2}$/.test(value) ? value : undefined);
const oneOf = (pattern: RegExp) => (value: string) => (pattern.test(value) ? value : undefined);

/** Each key's check. A value that fails it is ignored. */
const checks: Readonly<Record<keyof CellLook, (value: string) => string | undefined>> = {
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

const signs = new Map([
  ['(', ['align', 'left']],
  [':', ['align', 'center']],
  [')', ['align', 'right']],
  ['^', ['valign', 'top']],
  ['v', ['valign', 'bottom']],
]);

/** Reads `<-2:#ff0000>` and `<style="...">`. Of two that conflict, the last counts. */
export function readCellLook(text: string): CellLook {
  const look: CellLook = {};
  const set = (key = '', value = ''): void => {
    if (Object.hasOwn(checks, key)) look[key as keyof CellLook] = checks[key as keyof CellLook](value.trim());
  };
  for (const [whole, name, ...values] of text.matchAll(attribute)) {
    const [key, value] = [name?.toLowerCase(), values.find((it) => it !== undefined) ?? ''];
    if (key === 'style' || key === 'rowstyle') {
      for (const declaration of value.toLowerCase().split(';')) {
        const [property = '', setting] = declaration.split(':', 2).map((part) => part.trim());
        set(key.replace('style', '') + (cssKeys.get(property) ?? property), setting);
      }
    } else if (key) set(key, value);
    else if (whole.startsWith('#')) set('bgcolor', whole);
    else if (whole.endsWith('%')) set('width', whole);
    else if (whole.length > 1) set(whole.startsWith('-') ? 'colspan' : 'rowspan', whole.slice(1));
    else set(...(signs.get(whole) ?? []));
  }
  return look;
}
