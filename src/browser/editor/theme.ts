import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import { tags } from '@lezer/highlight';

/* The page's style sheets do not reach into the shadow root, but their variables do, and follow light and dark. */

const colours = HighlightStyle.define([
  { tag: tags.heading, color: 'var(--code-name)', fontWeight: '700' },
  { tag: tags.strong, fontWeight: '700' },
  { tag: tags.emphasis, fontStyle: 'italic' },
  { tag: tags.strikethrough, textDecoration: 'line-through' },
  { tag: [tags.link, tags.url], color: 'var(--accent)' },
  { tag: [tags.propertyName, tags.definition(tags.variableName)], color: 'var(--code-name)' },
  { tag: [tags.string, tags.monospace], color: 'var(--code-text)' },
  { tag: [tags.number, tags.bool, tags.null, tags.atom], color: 'var(--code-value)' },
  { tag: [tags.keyword, tags.macroName, tags.labelName], color: 'var(--code-keyword)' },
  { tag: [tags.meta, tags.separator, tags.contentSeparator], color: 'var(--quiet)' },
  { tag: tags.comment, color: 'var(--quiet)', fontStyle: 'italic' },
]);

const control = {
  border: '1px solid var(--edge)',
  borderRadius: '6px',
  background: 'var(--paper)',
  color: 'var(--ink)',
  font: 'inherit',
};

const frame = EditorView.theme({
  '&': { height: '100%' },
  '&.cm-focused': { outline: 'none' },
  '.cm-scroller': { fontFamily: 'var(--mono)', lineHeight: '1.55' },
  '.cm-content': { padding: '0.75rem 0', caretColor: 'var(--ink)' },
  '.cm-line': { padding: '0 0.75rem' },
  '.cm-gutters': { background: 'var(--shade)', color: 'var(--quiet)', borderColor: 'var(--line)' },
  '.cm-lineNumbers .cm-gutterElement': { minWidth: '2.25em' },
  '.cm-activeLineGutter': { background: 'var(--accent-wash)', color: 'var(--ink)' },
  '.cm-specialChar': { color: 'var(--bad)' },
  '.cm-gutter-lint': { width: '1.1em' },
  '.cm-gutter-lint .cm-gutterElement': { padding: '0.45em 0.2em 0' },
  // CodeMirror draws its marks with `data:` pictures, which the content security policy does not allow.
  '.cm-lint-marker': {
    content: 'normal',
    width: '0.65em',
    height: '0.65em',
    borderRadius: '50%',
    background: 'var(--bad)',
  },
  '.cm-lintRange-error': { background: 'var(--bad-wash)', textDecoration: 'underline wavy var(--bad)' },
  '.cm-searchMatch': { background: 'var(--note-wash)', outline: '1px solid var(--note-line)' },
  '.cm-searchMatch-selected': { outlineColor: 'var(--ink)' },
  '.cm-tooltip': { ...control, maxWidth: 'min(32rem, 90vw)', overflow: 'hidden', boxShadow: 'var(--lift)' },
  '.cm-tooltip.cm-tooltip-autocomplete > ul': { fontFamily: 'inherit', maxHeight: '14em' },
  '.cm-tooltip.cm-tooltip-autocomplete > ul > li': { padding: '0.35rem 0.75rem' },
  '.cm-tooltip-autocomplete ul li[aria-selected]': { background: 'var(--accent)', color: 'var(--on-accent)' },
  '.cm-diagnostic-error': { borderLeftColor: 'var(--bad)' },
  '.cm-panels': { background: 'var(--shade)', color: 'var(--ink)', borderColor: 'var(--line)' },
  '.cm-textfield, .cm-button': { ...control, padding: '0.15em 0.5em', fontSize: '0.875em' },
  // This button selects every match, and the editor has only one cursor.
  '.cm-button[name=select]': { display: 'none' },
  '.cm-panel.cm-search [name=close]': { color: 'var(--ink)' },
});

export const theme: Extension = [syntaxHighlighting(colours), frame];
