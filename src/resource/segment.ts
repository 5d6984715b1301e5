import { quote, WikiError } from '../errors.js';

const segmentKinds = ['block', 'section', 'row', 'field'] as const;
export type SegmentKind = (typeof segmentKinds)[number];

/**
 * One step of a path. `3` parses as a position and `id=a` as a key, but in a parent that is not a
 * list each is looked up as a name.
 */
export type Segment = { readonly kind?: SegmentKind } & (
  | { readonly type: 'name'; readonly name: string }
  | { readonly type: 'position'; readonly index: number }
  | { readonly type: 'key'; readonly column: string; readonly value: string }
);

const escapeSequence = /~(7E|2F|23|3D|3A)/gi;

export function unescapeText(text: string): string {
  if (!text.includes('~')) return text;
  return text.replace(escapeSequence, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
}

/** Writes each character that `special` matches as `~` and its code in hexadecimal. */
export function escapeText(text: string, special: RegExp): string {
  if (text.search(special) < 0) return text;
  return text.replace(special, (char) => `~${char.charCodeAt(0).toString(16).toUpperCase()}`);
}

/** A `~` is escaped only where it would be taken for the start of an escape. */
const specialInSegment = /[/#=:]|~(?=7E|2F|23|3D|3A)/gi;

/** The kind that a prefix such as `section:` asks for. */
export const kindOf = (text: string): SegmentKind | undefined =>
  segmentKinds.find((kind) => text.startsWith(`${kind}:`));

function parseSegment(text: string): Segment {
  const kind = kindOf(text);
  const rest = kind ? text.slice(kind.length + 1) : text;
  const equals = rest.indexOf('=');
  if (equals >= 0) {
    return {
      kind,
      type: 'key',
      column: unescapeText(rest.slice(0, equals)),
      value: unescapeText(rest.slice(equals + 1)),
    };
  }
  if (/^(?:0|[1-9]\d{0,14})$/.test(rest)) return { kind, type: 'position', index: Number(rest) };
  return { kind, type: 'name', name: unescapeText(rest) };
}

/**
 * An empty step is refused: `Lab#Data/$ID` with an empty variable must not come to mean the whole
 * table.
 */
export function parsePath(text: string): Segment[] {
  if (text === '') return [];
  const parts = text.split('/');
  if (parts.includes('')) {
    throw new WikiError('bad_request', `The path ${quote(text)} has an empty step. Inside a name, write "/" as ~2F.`);
  }
  return parts.map(parseSegment);
}

/** The name that a segment stands for in a parent that is not a list. */
export function nameOf(segment: Segment): string {
  if (segment.type === 'name') return segment.name;
  return segment.type === 'position' ? String(segment.index) : `${segment.column}=${segment.value}`;
}

/** These names would vanish from a path or a URL, unless their kind stands in front. */
export const needsKind = (name: string): boolean => name === '' || name === '.' || name === '..';

export function printSegment(segment: Segment): string {
  const escaped = (text: string): string => escapeText(text, specialInSegment);
  const text =
    segment.type === 'key' ? `${escaped(segment.column)}=${escaped(segment.value)}` : escaped(nameOf(segment));
  const kind = segment.kind ?? (needsKind(text) ? 'field' : undefined);
  return kind ? `${kind}:${text}` : text;
}
