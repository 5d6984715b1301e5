import { type Data, isNumeric, isRecord } from '../core/data.js';
import type { Range } from '../core/splice.js';
import { printNumber } from '../structured/rules.js';
import { skipSpace, skipSpaceBack, stringEnd } from './scan-members.js';

/** How collections are spaced. */
export interface JsonLayout {
  readonly colon: string;
  /** Between members on one line. */
  readonly comma: string;
  /** Inside the braces of an object on one line. */
  readonly padding: string;
  /** What a level adds to the indentation; absent when members share a line. */
  readonly step?: string;
}

export const defaultLayout: JsonLayout = { colon: ': ', comma: ', ', padding: '', step: '  ' };

/** How far into a collection its spacing is looked for. */
const sampleLength = 2000;

/** The indentation of the last line of a gap between members, if the gap has a line break. */
export function indentAfter(gap: string): string | undefined {
  const lf = gap.lastIndexOf('\n');
  return lf < 0 ? undefined : /^[ \t]*/.exec(gap.slice(lf + 1))?.[0];
}

/** The layout that a value shows, on a line indented by `indent`. What it does not show is that of `outer`. */
export function layoutOf(text: string, { start, end }: Range, indent: string, outer: JsonLayout): JsonLayout {
  const first = skipSpace(text, start + 1);
  if ((text[start] !== '[' && text[start] !== '{') || first === end - 1) return outer;
  const inner = indentAfter(text.slice(start + 1, first));
  const { colon, comma, padding } = sampleSpacing(text.slice(start, Math.min(end, start + sampleLength)));
  const spaced = (colon ?? comma)?.endsWith(' ');
  return {
    colon: colon ?? (spaced === false ? ':' : outer.colon),
    comma: comma ?? (spaced === false ? ',' : outer.comma),
    padding: padding ?? outer.padding,
    step: inner?.startsWith(indent) ? inner.slice(indent.length) : inner,
  };
}

function sampleSpacing(sample: string): { colon?: string; comma?: string; padding?: string } {
  const found: { colon?: string; comma?: string; padding?: string } = {};
  for (let at = 0; at < sample.length; at = sample[at] === '"' ? stringEnd(sample, at) : at + 1) {
    const mark = sample[at];
    if (mark !== ':' && mark !== ',' && mark !== '{') continue;
    const next = skipSpace(sample, at + 1);
    const spacing = sample.slice(mark === '{' ? at + 1 : skipSpaceBack(sample, at), next);
    if (/[\r\n]/.test(spacing) || next === sample.length || sample[next] === '}') continue;
    if (mark === ':') found.colon ??= spacing;
    else if (mark === ',') found.comma ??= spacing;
    else found.padding ??= spacing;
  }
  return found;
}

/** Puts members' texts between brackets that open on a line indented by `indent`. */
export function enclose(brackets: '[]' | '{}', members: readonly string[], layout: JsonLayout, indent: string): string {
  if (members.length === 0) return brackets;
  const [open, close] = brackets;
  if (layout.step === undefined) {
    const padding = open === '{' ? layout.padding : '';
    return `${open}${padding}${members.join(layout.comma)}${padding}${close}`;
  }
  const lineBreak = `\n${indent}${layout.step}`;
  return `${open}${lineBreak}${members.join(`,${lineBreak}`)}\n${indent}${close}`;
}

export function printJsonValue(data: Data, layout: JsonLayout, indent: string): string {
  const print = (inner: Data): string => printJsonValue(inner, layout, indent + (layout.step ?? ''));
  if (Array.isArray(data)) return enclose('[]', data.map(print), layout, indent);
  if (!isRecord(data)) return isNumeric(data) ? printNumber(data) : JSON.stringify(data);
  const members = Object.entries(data).map(([key, value]) => JSON.stringify(key) + layout.colon + print(value));
  return enclose('{}', members, layout, indent);
}
