import { closestTo, parseHtml } from '../page/dom.js';

/** Brings the preview of an import up to date as soon as a choice that is marked `data-refresh` changes. */
export function refreshImportPreview(): void {
  const form = document.querySelector<HTMLFormElement>('form.import');
  if (!form) return;
  let latest: AbortController | undefined;

  // What is typed or chosen while a preview is on its way would be lost with the old one, so that one is given up.
  form.addEventListener('input', () => latest?.abort());
  form.addEventListener('submit', () => latest?.abort());

  form.addEventListener('change', async (event) => {
    if (!closestTo(event, '[data-refresh]')) return;
    const request = new AbortController();
    latest = request;
    form.ariaBusy = 'true';
    const text = await fetch(form.action, { method: 'POST', body: new FormData(form), signal: request.signal })
      .then((response) => response.text())
      .catch(() => '');
    if (latest === request) form.ariaBusy = null;
    if (request.signal.aborted) return;
    const fresh = parseHtml(text).querySelector('form.import');
    // Sent as a plain form, the request shows what went wrong.
    if (!fresh) return form.requestSubmit(form.querySelector<HTMLButtonElement>('[name="refresh"]'));

    const focused = document.activeElement?.getAttribute('name');
    form.replaceChildren(...fresh.childNodes);
    const controls = focused ? [...form.querySelectorAll<HTMLElement>(`[name="${CSS.escape(focused)}"]`)] : [];
    (controls.find((control) => control.matches(':checked')) ?? controls[0])?.focus();
  });
}
