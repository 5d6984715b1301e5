import { finish } from '../../core/chunks/steps.js';
import type { Data } from '../../core/data.js';
import type { SourceProblem } from '../../core/node.js';
import type { Source } from '../../core/source.js';
import type { Range } from '../../core/splice.js';
import { type JoinedList, joinPieces, type ListPiece } from '../../structured/joined-list.js';
import { namesOf } from '../../structured/member-names.js';
import { parseToml } from '../read/parse-toml.js';
import type { TomlDocument, TomlEntry, TomlForm, TomlValue } from '../read/tree.js';
import { type Merger, mergeParts } from './merge-parts.js';
import { readTomlChunks, type TomlChunk, tomlChunkLength } from './toml-chunks.js';

/** Parses a long text chunk by chunk where that is sure to give the same document, and any other text whole. */
export function parseTomlInChunks(
  source: Source,
  range: Range,
  chunkLength = tomlChunkLength,
): TomlDocument | SourceProblem {
  const chunks = finish(readTomlChunks(source, range, chunkLength));
  return (chunks && joinTomlChunks(source, range, chunks)) ?? parseToml(source, range);
}

function joinTomlChunks(source: Source, range: Range, chunks: readonly TomlChunk[]): TomlDocument | undefined {
  const containers = new Map<TomlValue, TomlValue>();
  let entryCount = 0;
  const parts = chunks.map((chunk) => {
    const place = new ChunkPlace(chunk, entryCount, containers);
    entryCount += chunk.parsed.root.contained.length;
    return { place, value: chunk.parsed.root };
  });
  const merger = mergeParts(parts);
  if (!merger) return undefined;
  const root = new PlacedValue(undefined, merger.parts, merger);
  const comments = parts.map(({ place }): ListPiece<number> => {
    const own = place.chunk.parsed.comments;
    return { length: own.length, origin: undefined, at: (index) => (own[index] as number) + place.offset };
  });
  const version = chunks.some(({ parsed }) => parsed.version === '1.1') ? '1.1' : '1.0';
  return { source, range, version, root, comments: joinPieces(comments) };
}

/** Where a chunk stands in one page. */
class ChunkPlace {
  readonly offset: number;
  #entries: Map<TomlEntry, TomlEntry> | undefined;

  /**
   * @param firstIndex how many headers and pairs stand above the chunk
   * @param containers the page's value for each root, array and inline table of a chunk that has been reached
   */
  constructor(
    readonly chunk: TomlChunk,
    private readonly firstIndex: number,
    readonly containers: Map<TomlValue, TomlValue>,
  ) {
    this.offset = chunk.start - chunk.parsed.borrowedHeader.length;
  }

  range({ start, end }: Range): Range {
    return { start: start + this.offset, end: end + this.offset };
  }

  entry(own: TomlEntry): TomlEntry {
    this.#entries ??= new Map();
    let entry = this.#entries.get(own);
    if (!entry) {
      const { type, keys, depth, container, index } = own;
      entry = {
        start: own.start + this.offset,
        end: own.end + this.offset,
        type,
        keys: keys.map((key) => this.range(key)),
        depth,
        container: this.containers.get(container) as TomlValue,
        index: container.parent ? index : index + this.firstIndex,
      };
      this.#entries.set(own, entry);
    }
    return entry;
  }
}

interface Part {
  readonly place: ChunkPlace;
  readonly value: TomlValue;
}

/** A value of a page, made of its parts in one or more chunks. What is inside it is made when it is first asked for. */
class PlacedValue implements TomlValue {
  readonly #first: Part;
  #entries: readonly TomlEntry[] | undefined;
  #contained: readonly TomlEntry[] | undefined;
  #members: readonly TomlValue[] | undefined;

  /** @param merger set if there are several parts */
  constructor(
    readonly parent: TomlValue | undefined,
    private readonly parts: readonly Part[],
    private readonly merger?: Merger<Part>,
  ) {
    this.#first = parts[0] as Part;
    for (const { place, value } of parts) {
      if (value.contained.length > 0) place.containers.set(value, this);
    }
  }

  get unplaced(): TomlValue | undefined {
    return this.merger ? undefined : this.#first.value;
  }

  get form(): TomlForm {
    return this.#first.value.form;
  }

  get name(): string {
    return this.#first.value.name;
  }

  get depth(): number {
    return this.#first.value.depth;
  }

  get scalar(): Data {
    return this.#first.value.scalar;
  }

  get isDotted(): boolean {
    return this.parts.some(({ value }) => value.isDotted);
  }

  get text(): Range | undefined {
    const { place, value } = this.#first;
    return value.text && place.range(value.text);
  }

  get header(): TomlEntry | undefined {
    const part = this.parts.find(({ value }) => value.header);
    return part?.place.entry(part.value.header as TomlEntry);
  }

  get lastPair(): TomlEntry | undefined {
    const part = this.parts.findLast(({ value }) => value.lastPair);
    return part?.place.entry(part.value.lastPair as TomlEntry);
  }

  get positions(): TomlValue['positions'] {
    const { positions } = this.#first.value;
    if (!positions || !this.merger) return positions;
    return { get: (name) => (this.members as JoinedList<TomlValue>).indexesNamed(name)[0] };
  }

  get entries(): readonly TomlEntry[] {
    this.#entries ??= this.#joinEntries('entries');
    return this.#entries;
  }

  get contained(): readonly TomlEntry[] {
    this.#contained ??= this.#joinEntries('contained');
    return this.#contained;
  }

  get members(): readonly TomlValue[] {
    this.#members ??= this.#makeMembers();
    return this.#members;
  }

  #joinEntries(list: 'entries' | 'contained'): readonly TomlEntry[] {
    if (!this.merger) return this.#first.value[list].map((entry) => this.#first.place.entry(entry));
    return joinPieces(
      this.parts.map(({ place, value }) => ({
        length: value[list].length,
        origin: undefined,
        at: (index) => place.entry(value[list][index] as TomlEntry),
      })),
    );
  }

  #makeMembers(): readonly TomlValue[] {
    const { merger } = this;
    const make = ({ place }: Part, value: TomlValue): TomlValue => {
      const inner = merger?.spanning.get(value);
      return new PlacedValue(this, inner?.parts ?? [{ place, value }], inner);
    };
    if (!merger) return this.#first.value.members.map((member) => make(this.#first, member));
    return joinPieces(
      merger.shares.map(({ part, members, isWhole }) => ({
        length: members.length,
        origin: isWhole ? part.value : undefined,
        at: (index) => make(part, members[index] as TomlValue),
        names: () => namesOf(members),
      })),
    );
  }
}
