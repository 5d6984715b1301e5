import { attributes, type Html, html } from '../../../render/core/html.js';

/** The box for a page's name, with its error if it has one. */
export function nameField(label: string, name: string, hint: string, error?: string, autofocus = true): Html {
  const state = attributes({
    'aria-invalid': error !== undefined && 'true',
    autofocus: autofocus || error !== undefined,
  });
  return html`<div class="field"><label for="tb-name">${label}</label>
    <input id="tb-name" name="name" value="${name}" required spellcheck="false" aria-describedby="tb-name-help"${state}>
    ${error && html`<p class="field-error" role="alert">${error}</p>`}
    <p id="tb-name-help" class="hint">${hint}</p></div>`;
}
