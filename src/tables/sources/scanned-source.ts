import { createHash } from 'node:crypto';
import { type Problem, quote, WikiError } from '../../errors.js';
import { conflictProblem, conflictsIn } from '../../formats/core/conflict-markers.js';
import { Source } from '../../formats/core/source.js';
import { TimeSlice } from '../../time-slice.js';
import { Records } from '../records/records.js';
import type { TableRecord } from '../records/table-record.js';
import type { MatchSpec } from '../scanner/match-spec.js';
import { type InputText, type ScanInput, sameElements } from '../scanner/scan-input.js';
import { type Scanned, scan } from '../scanner/scan-text.js';
import { noMatchProblem } from './matching-pages.js';
import type { TableSource } from './table-source.js';

class ScannedRecord implements TableRecord {
  constructor(
    readonly id: string,
    readonly resource: string,
    readonly line: number,
    readonly data: Record<string, string>,
  ) {}

  /** A scanned row is read-only, so its version serves only to tell whether it has changed. */
  get version(): string {
    return createHash('sha256').update(JSON.stringify(this.data)).digest('hex').slice(0, 16);
  }
}

/** What one text gives. Both sides of a git conflict in it are scanned, so each conflict is a problem. */
interface Scan {
  readonly records: Scanned[];
  readonly problems: readonly Problem[];
}

/** An input's texts, or why it has none. */
type Listing = readonly InputText[] | Problem;

/** Records that patterns find in text. Only texts that have changed are scanned again. */
export class ScannedSource implements TableSource {
  readonly rowsArePages = false;
  size = 0;
  readonly notice?: (pages: readonly string[]) => void;
  readonly #scans = new WeakMap<InputText, Promise<Scan>>();
  #last: { listings: readonly Listing[]; records: Promise<Records> } | undefined;

  /** @param inputs by their entries in `source_spec` */
  constructor(
    readonly name: string,
    private readonly inputs: ReadonlyMap<string, ScanInput>,
    private readonly spec: MatchSpec,
  ) {
    const watching = [...inputs.values()].filter((input) => input.notice);
    if (watching.length === 0) return;
    this.notice = (pages) => {
      for (const input of watching) input.notice?.(pages);
    };
  }

  get pagePrefixes(): readonly string[] {
    return [...this.inputs.values()].flatMap((input) => input.pagePrefix ?? []);
  }

  async read(): Promise<Records> {
    const listings = await Promise.all(
      [...this.inputs].map(([entry, input]) => input.texts().catch((error) => problemOf(error, entry))),
    );
    if (this.#last && sameElements(this.#last.listings, listings)) return this.#last.records;
    const records = this.#gather(listings);
    this.#last = { listings, records };
    return records;
  }

  dependsOn(page: string): boolean {
    return [...this.inputs.values()].some((input) => input.dependsOn?.(page));
  }

  async #gather(listings: readonly Listing[]): Promise<Records> {
    const problems = listings.filter((listing) => 'code' in listing);
    for (const [index, [entry, input]] of [...this.inputs].entries()) {
      const listing = listings[index] as Listing;
      const matchesNoPage = input.pagePrefix !== undefined && !('code' in listing) && listing.length === 0;
      if (matchesNoPage) problems.push(noMatchProblem(entry));
    }
    const allTexts = listings.flatMap((listing) => ('code' in listing ? [] : listing));
    const texts = new Map(allTexts.map((text) => [text.resource, text]));
    const byId = new Map<string, ScannedRecord>();
    const timeSlice = new TimeSlice();
    for (const [resource, text] of texts) {
      for (const { line, data } of await this.#scan(text, problems)) {
        const value = data[this.spec.idField] ?? '';
        const id = (this.spec.recordStart && value) || `${resource}:${line}`;
        const earlier = byId.get(id);
        if (earlier) problems.push({ code: 'invalid', detail: replacement(earlier), resource, line });
        byId.set(id, new ScannedRecord(id, resource, line, { ...data, record_id: value }));
        if (timeSlice.isUsedUp) await timeSlice.yield();
      }
      if (timeSlice.isUsedUp) await timeSlice.yield();
    }
    const names = new Set([...this.spec.fields.keys(), 'record_id']);
    const records = await Records.of(
      byId.values(),
      [...names].map((name) => ({ name, label: name })),
    );
    records.problems = problems;
    this.size = byId.size;
    return records;
  }

  async #scan(text: InputText, problems: Problem[]): Promise<Scanned[]> {
    const scanning = this.#scans.get(text) ?? scanText(text, this.spec);
    this.#scans.set(text, scanning);
    try {
      const scanned = await scanning;
      for (const problem of scanned.problems) problems.push(problem);
      return scanned.records;
    } catch (error) {
      // A failure is not kept: the next query tries this text again.
      this.#scans.delete(text);
      this.#last = undefined;
      problems.push(problemOf(error, text.resource));
      return [];
    }
  }
}

async function scanText(text: InputText, spec: MatchSpec): Promise<Scan> {
  const content = await text.read();
  const source = new Source(content.text, 0);
  const conflicts =
    text.conflicts ??
    conflictsIn(source).map((conflict) => {
      const { code, detail, offset } = conflictProblem(source, conflict);
      return { code, detail, resource: text.resource, ...source.position(offset) };
    });
  return { records: await scan(source.text, text.name, spec), problems: [...content.problems, ...conflicts] };
}

function problemOf(error: unknown, resource: string): Problem {
  if (error instanceof WikiError) return { code: error.code, detail: error.message, resource };
  throw error;
}

const replacement = ({ id, resource, line }: ScannedRecord): string =>
  `This record replaces the one at line ${line} of ${resource}, as both have the id ${quote(id)}. ` +
  'Choose a field that differs with record_id_name.';
