import { bisect } from '../../../bisect.js';
import { NameSearch, namesOf } from '../../structured/member-names.js';
import type { TomlValue } from '../read/tree.js';

/*
 * The library has checked each chunk for keys that are defined twice. This module does that across chunks, and is
 * stricter than TOML: where it finds a clash, the whole text is parsed.
 */

/** What one chunk holds of a value. */
interface ValuePart {
  readonly value: TomlValue;
}

/** The members that first appear in one part. */
interface MemberShare<Part> {
  readonly part: Part;
  readonly members: readonly TomlValue[];
  /** The position of the first of them in the whole value. */
  readonly start: number;
  /** Whether they are all the part's members, and no other part adds to them. */
  isWhole: boolean;
}

/** A table, or an array of tables, that has parts in several chunks. */
export interface Merger<Part> {
  readonly parts: readonly Part[];
  readonly shares: readonly MemberShare<Part>[];
  /** The members that have several parts themselves, by the first of those. */
  readonly spanning: ReadonlyMap<TomlValue, Merger<Part>>;
}

/** Returns undefined if the parts cannot be one value. */
export function mergeParts<Part extends ValuePart>(parts: readonly Part[]): Merger<Part> | undefined {
  const values = parts.map(({ value }) => value);
  const isRows = values[0]?.form === 'rows';
  if (!(isRows ? canBeOneArray(values) : canBeOneTable(values))) return undefined;

  const repeats = new NameSearch(isRows ? [] : values.map(({ members }) => namesOf(members))).suspectedRepeats();
  const positionsOfRepeats = new Map<string, number>();
  const shares: MemberShare<Part>[] = [];
  const partsOfMembers = new Map<TomlValue, Part[]>();
  let count = 0;
  const addTo = (position: number, part: Part): void => {
    const share = shares[bisect(shares.length, (at) => (shares[at] as MemberShare<Part>).start <= position) - 1];
    const { members, start, part: holder } = share as MemberShare<Part>;
    const first = members[position - start] as TomlValue;
    const known = partsOfMembers.get(first) ?? [{ ...holder, value: first }];
    known.push(part);
    partsOfMembers.set(first, known);
    (share as MemberShare<Part>).isWhole = false;
  };
  for (const part of parts) {
    const { form, members: all } = part.value;
    if (isRows && form === 'table') {
      // A key that names an array of tables means its latest row.
      addTo(count - 1, part);
      continue;
    }
    const start = count;
    let members = all;
    if (repeats.size > 0 && namesOf(all).some((name) => repeats.has(name))) {
      members = all.filter((member) => {
        const position = positionsOfRepeats.get(member.name);
        if (position !== undefined) {
          addTo(position, { ...part, value: member });
          return false;
        }
        positionsOfRepeats.set(member.name, count);
        count += 1;
        return true;
      });
    } else count += all.length;
    if (count > start) shares.push({ part, members, start, isWhole: members.length === all.length });
  }

  const spanning = new Map<TomlValue, Merger<Part>>();
  for (const [first, memberParts] of partsOfMembers) {
    const merger = mergeParts(memberParts);
    if (!merger) return undefined;
    spanning.set(first, merger);
  }
  return { parts, shares, spanning };
}

/** A table has at most one header. One that dotted keys make has none, and is made by them from its start. */
function canBeOneTable(values: readonly TomlValue[]): boolean {
  if (values.some(({ form }) => form !== 'table')) return false;
  const headerCount = values.filter(({ header }) => header).length;
  const lastDotted = values.findLastIndex(({ isDotted }) => isDotted);
  if (lastDotted < 0) return headerCount <= 1;
  return headerCount === 0 && values.slice(0, lastDotted).every(({ isDotted }) => isDotted);
}

const canBeOneArray = (values: readonly TomlValue[]): boolean =>
  values.every(({ form, header, isDotted }) => form === 'rows' || (form === 'table' && !header && !isDotted));
