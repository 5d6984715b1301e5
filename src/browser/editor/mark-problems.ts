import { type Diagnostic, lintGutter, nextDiagnostic, setDiagnostics } from '@codemirror/lint';
import type { Extension, Text } from '@codemirror/state';
import { type EditorView, keymap, ViewPlugin, type ViewUpdate } from '@codemirror/view';
import { allIn, parseHtml } from '../page/dom.js';
import { renumberFrom } from './line-numbers.js';

const shortestPauseMs = 400;
const longestPauseMs = 5000;

/** Has the server judge the text whenever typing pauses. Its problems are marked in the text and listed below it. */
export const markProblems = (form: HTMLFormElement): Extension => [
  ViewPlugin.define((view) => new DraftChecker(view, form)),
  lintGutter(),
  keymap.of([{ key: 'F8', run: nextDiagnostic }]),
];

/** One check runs at a time, and a page that is slow to check waits for a longer pause. */
class DraftChecker {
  #timer: number | undefined;
  #isChecking = false;
  #pauseMs = shortestPauseMs;

  constructor(
    private readonly view: EditorView,
    private readonly form: HTMLFormElement,
  ) {
    this.#checkAfter(0);
  }

  update({ docChanged }: ViewUpdate): void {
    if (docChanged) this.#checkAfter(this.#pauseMs);
  }

  #checkAfter(delayMs: number): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#check(), delayMs);
  }

  async #check(): Promise<void> {
    if (this.#isChecking) return;
    const { doc } = this.view.state;
    const started = performance.now();
    this.#isChecking = true;
    const list = await this.#fetchProblems();
    this.#isChecking = false;
    this.#pauseMs = Math.min(longestPauseMs, Math.max(shortestPauseMs, performance.now() - started));
    // The lines of an answer about an earlier text may be wrong by now.
    if (this.view.state.doc === doc) this.#show(list);
    else this.#checkAfter(this.#pauseMs);
  }

  /** Answers with nothing if the server cannot be reached or refuses, as it does once the session has ended. */
  async #fetchProblems(): Promise<HTMLElement | undefined> {
    const body = new FormData(this.form);
    try {
      const response = await fetch(this.form.dataset.check ?? '', { method: 'POST', body });
      return parseHtml(await response.text()).querySelector<HTMLElement>('.draft-problems') ?? undefined;
    } catch {
      return undefined;
    }
  }

  #show(list: HTMLElement | undefined): void {
    const { view, form } = this;
    const diagnostics: Diagnostic[] = [];
    for (const entry of list ? allIn(list, '[data-line]') : []) {
      const range = () => rangeOf(view.state.doc, Number(entry.dataset.line), Number(entry.dataset.column));
      diagnostics.push({ ...range(), severity: 'error', message: entry.querySelector('span')?.textContent ?? '' });
      entry.querySelector('button')?.addEventListener('click', () => {
        view.dispatch({ selection: { anchor: range().from }, scrollIntoView: true });
        view.focus();
      });
    }
    const effects = list ? [renumberFrom(Number(list.dataset.firstLine))] : [];
    view.dispatch(setDiagnostics(view.state, diagnostics), { effects });

    form.querySelector('.draft-problems')?.remove();
    if (list?.firstChild) form.append(list);
    const status = form.querySelector('[role="status"]');
    const summary = list?.dataset.summary ?? 'The text could not be checked just now.';
    // A screen reader would repeat a summary that was written again.
    if (status && status.textContent !== summary) status.textContent = summary;
  }
}

/** A link, a macro or a word. A problem has only a start, so this says how far it is underlined. */
const markedText = /^(?:!?\[\[.*?\]\]|!?\[[^\]]*\]\(.*?\)|\{\{.*?\}\}|<<.*?>>|\S+)/;

function rangeOf(doc: Text, lineNumber: number, column: number): { from: number; to: number } {
  const line = doc.line(Math.min(lineNumber, doc.lines));
  const from = Math.min(line.from + column - 1, line.to);
  const length = markedText.exec(line.text.slice(from - line.from))?.[0].length;
  return length ? { from, to: from + length } : { from: line.from, to: line.to };
}
