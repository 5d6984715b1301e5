import { bisect } from '../../bisect.js';
import { arrayProxy } from '../../sequence.js';
import type { ChildGroup } from '../core/node.js';
import { NameSearch } from './member-names.js';

/** The members that one chunk gives to a long collection. */
export interface ListPiece<Member> extends ChildGroup {
  /**
   * Makes a member, with its offsets in the page. It is called once for each position, unless the list keeps only some.
   */
  at(index: number): Member;
  /** The names of the members of a record. They are searched faster if it is the same array each time. */
  names?(): readonly string[];
}

/** A read-only array whose elements are made when they are first asked for. */
export interface JoinedList<Member> extends ReadonlyArray<Member> {
  readonly pieces: readonly ListPiece<Member>[];
  readonly indexesNamed: (name: string) => readonly number[];
}

/** A reader that goes through all members would otherwise leave many times the size of their text in memory. */
export const fewMembers = 256;

export const isJoined = <Member>(list: readonly Member[]): list is JoinedList<Member> => 'pieces' in list;

/**
 * Joins pieces without touching their members. The result is a proxy of an array, so the code that edits a collection
 * is the same for a short one and a long one, and pays only for the members that it looks at.
 * @param mostKept how many members to keep, where nothing compares them by identity
 */
export function joinPieces<Member>(pieces: readonly ListPiece<Member>[], mostKept = Infinity): JoinedList<Member> {
  const starts: number[] = [];
  let length = 0;
  for (const piece of pieces) {
    starts.push(length);
    length += piece.length;
  }
  let made = new Map<number, Member>();
  const memberAt = (index: number): Member => {
    let member = made.get(index);
    if (member === undefined) {
      const position = bisect(starts.length, (at) => (starts[at] as number) <= index) - 1;
      member = (pieces[position] as ListPiece<Member>).at(index - (starts[position] as number));
      if (made.size >= mostKept) made = new Map();
      made.set(index, member);
    }
    return member;
  };
  return arrayProxy(length, memberAt, { pieces, indexesNamed: nameFinder(pieces) });
}

/** A list with the same pieces and names as another, whose members are made from their positions. */
export function listLike<Member>(model: JoinedList<unknown>, make: (index: number) => Member): JoinedList<Member> {
  let next = 0;
  return joinPieces(
    model.pieces.map(({ length, origin, names }) => {
      const start = next;
      next += length;
      return { length, origin, names, at: (index) => make(start + index) };
    }),
  );
}

export const namesIn = (pieces: readonly ListPiece<unknown>[]): (readonly string[])[] =>
  pieces.map((piece) => piece.names?.() ?? []);

/** Indexing all names costs about as much as this many searches, and an edit makes only a few. */
const searchesBeforeIndex = 100;

function nameFinder(pieces: readonly ListPiece<unknown>[]): (name: string) => number[] {
  let search: NameSearch | undefined;
  const known = new Map<string, number[]>();
  let isIndexed = false;
  return (name) => {
    if (!isIndexed && !known.has(name) && known.size < searchesBeforeIndex) {
      search ??= new NameSearch(namesIn(pieces));
      known.set(name, search.indexesOf(name));
    }
    if (isIndexed || known.has(name)) return known.get(name) ?? [];
    known.clear();
    for (const [index, each] of namesIn(pieces).flat().entries()) {
      const indexes = known.get(each);
      if (indexes) indexes.push(index);
      else known.set(each, [index]);
    }
    isIndexed = true;
    return known.get(name) ?? [];
  };
}
