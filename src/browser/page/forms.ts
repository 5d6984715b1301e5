import { closestTo } from './dom.js';

/** Two submissions within this time are taken for a double click, which would add a record twice. */
const doubleClickMs = 1500;

const guardedForm = (event: Event): HTMLFormElement | undefined => closestTo(event, 'form[data-guard]');

/** Forms marked `data-guard` warn before what was typed in them is left behind, and are sent by Ctrl+Enter. */
export function guardForms(): void {
  document.addEventListener('input', (event) => guardedForm(event)?.setAttribute('data-guard', 'dirty'));

  document.addEventListener('keydown', (event) => {
    if (event.key === 'Enter' && (event.ctrlKey || event.metaKey)) guardedForm(event)?.requestSubmit();
  });

  document.addEventListener('submit', (event) => {
    const form = guardedForm(event);
    if (!form) return;
    if (Date.now() - Number(form.dataset.sent) < doubleClickMs) event.preventDefault();
    form.dataset.sent = String(Date.now());
    form.dataset.guard = 'clean';
  });

  document.addEventListener('click', (event) => {
    if (closestTo(event, 'a.button')) guardedForm(event)?.setAttribute('data-guard', 'clean');
  });

  addEventListener('beforeunload', (event) => {
    if (document.querySelector('form[data-guard="dirty"]')) event.preventDefault();
  });
}
