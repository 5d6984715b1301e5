import { parseHtml } from '../../page/dom.js';
import { notify } from '../../page/notice.js';
import type { GridRow, GridRowIdentity, UnsavedValue } from '../model/grid-row.js';
import type { GridSheet } from '../model/sheet.js';
import type { Gesture, RowChange } from './gestures.js';

/** What the action `edit_cell` says of one row. */
interface RowOutcome {
  readonly errors?: [column: string, reason: string][];
  readonly identity?: GridRowIdentity;
  readonly texts?: [column: string, text: string][];
}

interface Answer {
  readonly isSaved: boolean;
  readonly notice: Element | string;
  readonly outcomes: readonly RowOutcome[];
}

/** A value that a gesture has put in a cell, and the position of its row among the gesture's. */
interface Entry {
  readonly row: GridRow;
  readonly column: string;
  readonly value: UnsavedValue;
  readonly index: number;
}

/**
 * Shows each gesture at once, and sends them one after another. A request is made only when its turn comes, from the
 * versions that the one before it left, so quick edits of one row do not conflict with each other.
 */
export class SaveQueue {
  #last: Promise<void> = Promise.resolve();
  #waiting = 0;

  /** @param onAnswer is called after each gesture, whether it was saved or not */
  constructor(
    private readonly sheet: GridSheet,
    private readonly onAnswer: () => void,
  ) {}

  get isBusy(): boolean {
    return this.#waiting > 0;
  }

  async drained(): Promise<void> {
    while (this.isBusy) await this.#last;
  }

  add(gesture: Gesture): void {
    const entries = gesture.changes.flatMap(({ row, texts }, index) =>
      row ? [...texts].map(([column, text]) => ({ row, column, value: { text }, index })) : [],
    );
    for (const { row, column, value } of entries) row.setUnsaved(column, value);
    this.#count(1);
    this.#last = this.#last
      .then(async () => {
        const answer = await this.#send(gesture.changes);
        if (answer.isSaved) this.#accept(gesture, entries, answer);
        else refuse(gesture, entries, answer, this.sheet);
      })
      .catch(reportError)
      .finally(() => {
        this.#count(-1);
        this.onAnswer();
      });
  }

  /** Undo waits while anything is marked busy. The mark is not on the rows, which a screen reader would then skip. */
  #count(change: number): void {
    this.#waiting += change;
    this.sheet.section.querySelector('.count')?.setAttribute('aria-busy', String(this.isBusy));
  }

  async #send(changes: readonly RowChange[]): Promise<Answer> {
    const failure = (notice: string): Answer => ({ isSaved: false, notice, outcomes: [] });
    const body = this.#formOf(changes);
    const reply = await fetch(this.sheet.saveUrl ?? '', { method: 'POST', body }).catch(() => undefined);
    const text = await reply?.text().catch(() => undefined);
    if (!reply || text === undefined) return failure('The wiki did not answer, so this may not be saved.');
    if (reply.status === 401) return failure('Not saved: you are signed out. Sign in on another tab, then save again.');
    const page = parseHtml(text);
    const notice = page.querySelector('body > .notice');
    const outcomes = page.querySelector<HTMLInputElement>('body > [name=rows]')?.value;
    if (notice && outcomes) return { isSaved: reply.ok, notice, outcomes: JSON.parse(outcomes) };
    const alert = page.querySelector('main [role=alert]')?.textContent;
    return failure(`Not saved. ${alert ?? `The wiki answered with the status ${reply.status}.`}`);
  }

  /** The fields that the server's `RowDraft` reads: each row as the user saw it, and the texts that replace its own. */
  #formOf(changes: readonly RowChange[]): URLSearchParams {
    const form = new URLSearchParams();
    const stored = this.sheet.columns.filter(({ computed }) => !computed);
    for (const [index, { row, texts, isRemoval }] of changes.entries()) {
      const identity = row ? [row.identity.id, row.identity.version, row.identity.resource] : [];
      const cells = stored.map(({ name }) => [
        name,
        row?.texts.get(name) ?? '',
        row?.cell(name)?.dataset.version ?? '',
      ]);
      form.append('row', JSON.stringify([identity, ...cells]));
      if (isRemoval) form.append('remove', String(index));
      for (const [column, text] of texts) form.append(`${index}.${column}`, text);
    }
    return form;
  }

  #accept({ changes, note }: Gesture, entries: readonly Entry[], { notice, outcomes }: Answer): void {
    const shared = new Map<string | undefined, string>();
    for (const { row, column, value } of entries) {
      row.texts.set(column, value.text);
      const { version, resource } = row.cell(column)?.dataset ?? {};
      if (version && resource) shared.set(resource, value.text);
    }
    for (const [index, { row, isRemoval }] of changes.entries()) {
      if (!row) continue;
      const { identity = row.identity, texts = [] } = outcomes[index] ?? {};
      row.identity = identity;
      for (const [column, text] of texts) row.texts.set(column, text);
      if (isRemoval) {
        row.unsaved.clear();
        row.element.classList.add('removed');
      }
    }
    for (const entry of entries.filter(isLatest)) entry.row.setUnsaved(entry.column, undefined);
    if (shared.size > 0) this.#showShared(shared);
    if (note && notice instanceof Element) notice.firstElementChild?.append(` ${note}`);
    notify(notice);
  }

  /** A cell that lives outside its row may be shown in other rows too. */
  #showShared(textsByResource: ReadonlyMap<string | undefined, string>): void {
    for (const row of this.sheet.rows) {
      for (const { name } of this.sheet.columns) {
        const text = textsByResource.get(row.cell(name)?.dataset.resource);
        if (text === undefined) continue;
        row.texts.set(name, text);
        row.show(name);
      }
    }
  }
}

/** Whether nothing has been entered in the cell since. */
const isLatest = ({ row, column, value }: Entry): boolean => row.unsaved.get(column) === value;

/** The values at fault stay in their cells with the reason. The gesture's other cells show what is stored again. */
function refuse({ changes, isTyped }: Gesture, entries: readonly Entry[], answer: Answer, sheet: GridSheet): void {
  const { notice, outcomes } = answer;
  const message = typeof notice === 'string' ? notice : (notice.firstChild?.textContent ?? '');
  const reasons = entries.map(({ index, column }) => {
    const errors = new Map(outcomes[index]?.errors);
    return errors.get('') ?? errors.get(column);
  });
  if (isTyped && !reasons.some(Boolean)) reasons[0] = message;
  for (const [at, entry] of entries.entries()) {
    const reason = reasons[at];
    if (isLatest(entry)) entry.row.setUnsaved(entry.column, reason ? { text: entry.value.text, reason } : undefined);
  }
  const index = outcomes.findIndex(({ errors }) => errors?.length);
  const reason = outcomes[index]?.errors?.at(-1)?.[1];
  const row = changes[index]?.row;
  if (reason === undefined) notify(message);
  else if (changes.length === 1) notify(`Not saved. ${reason}`);
  else notify(`Nothing was saved, because of ${row ? `row ${sheet.numberOf(row)}` : 'a new row'}. ${reason}`);
}
