import { bisect } from '../../bisect.js';
import { type Chunk, ChunkCache } from '../core/chunks/chunk-cache.js';
import type { Steps } from '../core/chunks/steps.js';
import type { Source } from '../core/source.js';
import type { Range } from '../core/splice.js';
import { fewMembers, joinPieces, type ListPiece } from '../structured/joined-list.js';
import { isJson } from './read-json.js';
import { type JsonMember, keyAt, memberBetween, skipSpace, stringEnd, survey } from './scan-members.js';

/*
 * A long JSON text is cut ahead of commas, at any depth. The native parser judges each chunk, between brackets that
 * stand in for the text around it.
 */

interface ParsedJson {
  /** The brackets that are open at the start of the chunk, the outermost first. */
  readonly openBefore: string;
  readonly openAfter: string;
  /** For each depth from 1, the offsets of what a member follows: an opening bracket or a comma. */
  readonly leads: readonly (Uint32Array | undefined)[];
  /** For each depth, the keys that follow those offsets. They are read when a record is first searched. */
  readonly keys: (readonly string[] | undefined)[];
  /** Whether it has numbers that the native parser would change. */
  readonly respells: boolean;
}

export type JsonChunk = Chunk<ParsedJson>;

export const jsonChunkLength = 16 * 1024;

const cache = new ChunkCache<ParsedJson>();

/** The chunks of a range, or undefined if it is short or not valid. */
export function* readJsonChunks(source: Source, range: Range, chunkLength: number): Steps<JsonChunk[] | undefined> {
  if (range.end - range.start < 2 * chunkLength) return undefined;
  const openAfter = (chunks: readonly JsonChunk[]): string | undefined => chunks.at(-1)?.parsed.openAfter;
  const chunks = yield* cache.read(
    source,
    range,
    (start, limit, earlier) => {
      const open = openAfter(earlier);
      if (open === '' || (open && source.text[start] !== ',')) return undefined;
      return readChunk(source, { start, end: range.end }, limit, open ?? '', chunkLength);
    },
    ({ parsed }, earlier) => openAfter(earlier) !== '' && parsed.openBefore === (openAfter(earlier) ?? ''),
  );
  return chunks && openAfter(chunks) === '' ? chunks : undefined;
}

function readChunk(
  source: Source,
  rest: Range,
  limit: number,
  openBefore: string,
  length: number,
): JsonChunk | undefined {
  const { text, nesting } = source;
  const { start } = rest;
  const open = [...openBefore];
  const leads: number[][] = [];
  // The chunk ends at the least nested of the commas nearby, so that a short record stays in one chunk.
  let leastDepth = Infinity;
  let end = start;
  for (; end < rest.end; end += 1) {
    const character = text[end];
    if (character === '"') end = stringEnd(text, end) - 1;
    else if (character === ']' || character === '}') {
      open.pop();
      // A log whose lines start with `[12.5]` would otherwise be scanned to its end in search of a comma.
      if (open.length === 0 && skipSpace(text, end + 1) < rest.end) return undefined;
    } else if (character === '[' || character === '{' || character === ',') {
      const size = end - start;
      if (character === ',' && open.length > 0 && size > 0) {
        const isLongEnough = size >= 2 * length || (size >= length && open.length <= leastDepth);
        if (end === limit || (isLongEnough && (end > limit || limit - end >= length / 2))) break;
        if (size >= length / 2) leastDepth = Math.min(leastDepth, open.length);
      } else if (character !== ',' && open.push(character) > nesting) return undefined;
      leads[open.length] ??= [];
      leads[open.length]?.push(size);
    }
  }
  if (end > rest.end) return undefined;
  const own = text.slice(start, end);
  const openAfter = open.join('');
  if (!isJson(opening(openBefore) + own + closing(open))) return undefined;
  const respells = survey(own, nesting).respelled.length > 0;
  const packed = leads.map((offsets) => Uint32Array.from(offsets));
  return { start, end, parsed: { openBefore, openAfter, leads: packed, keys: [], respells } };
}

/** Valid JSON that leaves these brackets open, and ends with a member. */
const opening = (open: string): string => open && `${open.replaceAll('{', '{"":')}0`;

/** Valid JSON that starts with a comma, and closes these brackets. */
function closing(open: readonly string[]): string {
  if (open.length === 0) return '';
  const closers = open.map((bracket) => (bracket === '{' ? '}' : ']')).reverse();
  return (open.at(-1) === '{' ? ',"":0' : ',0') + closers.join('');
}

/**
 * The members of a collection that has some, or undefined if it lies within one chunk.
 * @param depth how many brackets are open inside it
 */
export function membersInChunks(
  text: string,
  chunks: readonly JsonChunk[],
  value: Range,
  depth: number,
): readonly JsonMember[] | undefined {
  const own = chunks.slice(
    bisect(chunks.length, (index) => (chunks[index] as JsonChunk).end <= value.start),
    bisect(chunks.length, (index) => (chunks[index] as JsonChunk).start < value.end),
  );
  if (own.length < 2) return undefined;
  const keyed = text[value.start] === '{';
  const pieces: ListPiece<JsonMember>[] = [];
  // The chunks are taken from last to first, since a member ends where the next one's comma stands.
  let nextLead = value.end - 1;
  for (const chunk of own.reverse()) {
    const leads = chunk.parsed.leads[depth];
    if (!leads) continue;
    const countBefore = (offset: number): number =>
      bisect(leads.length, (index) => chunk.start + (leads[index] as number) < offset);
    const first = chunk.start < value.start ? countBefore(value.start) : 0;
    const last = chunk.end > value.end ? countBefore(value.end) : leads.length;
    if (first === last) continue;
    const end = nextLead;
    const leadAt = (index: number): number => (index < last ? chunk.start + (leads[index] as number) : end);
    const piece = (from: number, to: number, origin: object | undefined): ListPiece<JsonMember> => ({
      length: to - from,
      origin,
      at: (index) => memberBetween(text, leadAt(from + index), leadAt(from + index + 1), keyed),
      names() {
        const keys = keysIn(text, chunk, depth);
        return to - from === keys.length ? keys : keys.slice(from, to);
      },
    });
    // A member that goes on in later chunks is not made from this one alone.
    const whole = end > chunk.end ? last - 1 : last;
    if (whole < last) pieces.push(piece(whole, last, undefined));
    pieces.push(piece(first, whole, leads));
    nextLead = leadAt(first);
  }
  return joinPieces(pieces.reverse(), fewMembers);
}

function keysIn(text: string, { start, parsed }: JsonChunk, depth: number): readonly string[] {
  parsed.keys[depth] ??= Array.from(parsed.leads[depth] ?? [], (lead) => {
    const offset = skipSpace(text, start + lead + 1);
    return text[offset] === '"' ? keyAt(text, offset) : '';
  });
  return parsed.keys[depth];
}
