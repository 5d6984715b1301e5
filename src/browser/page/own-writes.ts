// The writes that this tab has made. They come only from the notices that answered its own requests, so nobody else's
// is ever among them, and they are kept in `sessionStorage`, which each tab has to itself.

/** A revision. Its time tells it from one of the same number in a history that has replaced this one. */
export interface Write {
  readonly rev: string;
  readonly time: string;
}

export type Direction = 'undo' | 'redo';

/** `undo` and `redo` hold the revisions that each takes back, the next one last. */
interface Stacks extends Record<Direction, Write[]> {
  /** The writes that have been noted, since the Back button can show a notice a second time. */
  seen: Write[];
}

const storageKey = 'tbitems-writes';
const mostWrites = 200;

/** This serves for the present page where the browser refuses storage. */
let inMemory: Stacks = { undo: [], redo: [], seen: [] };

function load(): Stacks {
  try {
    return JSON.parse(sessionStorage.getItem(storageKey) ?? 'null') ?? inMemory;
  } catch {
    return inMemory;
  }
}

function store({ undo, redo, seen }: Stacks): void {
  inMemory = { undo: undo.slice(-mostWrites), redo: redo.slice(-mostWrites), seen: seen.slice(-mostWrites) };
  try {
    sessionStorage.setItem(storageKey, JSON.stringify(inMemory));
  } catch {
    // The copy in memory remains.
  }
}

const isSame = (one: Write, other: Write): boolean => one.rev === other.rev && one.time === other.time;

/** The write that the Undo form in this element takes back. */
export function writeIn(parent: ParentNode): Write | undefined {
  const field = (name: string): string | undefined =>
    parent.querySelector<HTMLInputElement>(`form.undo [name="${name}"]`)?.value;
  const [rev, time] = [field('rev'), field('time')];
  return rev && time ? { rev, time } : undefined;
}

/** Notes the write that a notice reports, if it is a new one. That ends what could be redone. */
export function rememberWrite(notice: Element): void {
  const write = writeIn(notice);
  const { undo, seen } = load();
  if (!write || seen.some((other) => isSame(other, write))) return;
  store({ undo: [...undo, write], redo: [], seen: [...seen, write] });
}

export const nextWrite = (direction: Direction): Write | undefined => load()[direction].at(-1);

/**
 * Notes that a write has been taken back, or never can be.
 * @param result the write that took it back, which the opposite direction takes back in turn
 */
export function settleWrite(write: Write, direction: Direction, result: Write | undefined): void {
  const { undo, redo, seen } = load();
  const others = (writes: Write[]): Write[] => writes.filter((other) => !isSame(other, write));
  const stacks = { undo: others(undo), redo: others(redo), seen };
  if (result) {
    stacks[direction === 'undo' ? 'redo' : 'undo'].push(result);
    seen.push(result);
  }
  store(stacks);
}

export function forgetWrites(): void {
  store({ undo: [], redo: [], seen: load().seen });
}
