import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { bracketMatching } from '@codemirror/language';
import { search, searchKeymap } from '@codemirror/search';
import { EditorSelection, EditorState, type StateCommand } from '@codemirror/state';
import { EditorView, highlightActiveLineGutter, highlightSpecialChars, keymap } from '@codemirror/view';
import type { Grammar } from '../../formats/core/writing-guide.js';
import { create } from '../table/create.js';
import { completePageNames } from './complete-pages.js';
import { loadGrammar } from './grammars/load-grammar.js';
import { pageLineNumbers } from './line-numbers.js';
import { markProblems } from './mark-problems.js';
import { keepSentDraft, sentDraft } from './sent-draft.js';
import { theme } from './theme.js';

/**
 * Puts CodeMirror in the place of the form's text box, and has the form send its text. No extension here changes
 * text of its own accord: nothing closes brackets, indents a line anew or renumbers a list.
 */
export async function startEditor(form: HTMLFormElement): Promise<void> {
  const box = form.querySelector('textarea');
  if (!box) return;
  const grammar = (form.dataset.grammar ?? 'plain') as Grammar;
  const language = await loadGrammar(grammar, { delimiter: form.dataset.delimiter, text: box.value });

  // In a shadow root CodeMirror adopts its style sheets, so the content security policy need allow no inline style.
  const host = create('div', { className: 'code-editor' });
  const root = host.attachShadow({ mode: 'open' });
  // What is typed in the search panel is no change to the form.
  root.addEventListener('input', (event) => event.stopPropagation());

  const onChange = EditorView.updateListener.of(({ docChanged }) => {
    if (docChanged) form.dispatchEvent(new Event('input', { bubbles: true }));
  });

  const hasFocus = document.activeElement === box || (box.autofocus && document.activeElement === document.body);
  box.after(host);
  const view = new EditorView({
    root,
    parent: root,
    // Someone may have begun to type while this script was loading.
    doc: box.value,
    selection: EditorSelection.single(box.selectionStart, box.selectionEnd),
    scrollTo: box.selectionEnd > 0 ? EditorView.scrollIntoView(box.selectionEnd) : undefined,
    extensions: [
      EditorView.contentAttributes.of({ 'aria-label': box.ariaLabel ?? '', tabindex: '0' }),
      EditorView.lineWrapping,
      EditorState.tabSize.of(4),
      pageLineNumbers(Number(form.dataset.firstLine ?? 1)),
      highlightActiveLineGutter(),
      highlightSpecialChars(),
      bracketMatching(),
      history(),
      search({ top: true }),
      language,
      theme,
      completePageNames(form.dataset.suggest ?? '', grammar),
      markProblems(form),
      // Tab is not bound, so it leaves the editor as it leaves any field.
      keymap.of([
        // The form sends itself on this key. CodeMirror would first add a line.
        { key: 'Mod-Enter', run: () => true },
        { key: 'Ctrl-Enter', run: () => true },
        { key: 'Enter', run: breakLine, shift: breakLine },
        ...defaultKeymap,
        ...historyKeymap,
        ...searchKeymap,
      ]),
      onChange,
    ],
  });
  box.remove();
  form.addEventListener('formdata', ({ formData }) => formData.set(box.name, view.state.doc.toString()));
  form.addEventListener('submit', () => keepSentDraft(form, view.state.doc.toString()));
  const sent = sentDraft(form) ?? box.value;
  if (sent !== box.value) view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: sent } });
  if (hasFocus) view.focus();
}

/** Starts a line with the indent of the one above. CodeMirror's own commands trim spaces and turn tabs into spaces. */
const breakLine: StateCommand = ({ state, dispatch }) => {
  const { from } = state.selection.main;
  const line = state.doc.lineAt(from);
  const indent = /^[ \t]*/.exec(line.text.slice(0, from - line.from))?.[0] ?? '';
  dispatch(state.update(state.replaceSelection(`\n${indent}`), { scrollIntoView: true, userEvent: 'input' }));
  return true;
};
