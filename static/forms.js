// Forms marked `data-guard` warn before what was typed in them is left behind, and are sent by Ctrl+Enter.

const guarded = (target) => target.closest?.('form[data-guard]');

document.addEventListener('input', ({ target }) => guarded(target)?.setAttribute('data-guard', 'dirty'));

document.addEventListener('keydown', (event) => {
  if (event.key === 'Enter' && (event.ctrlKey || event.metaKey)) guarded(event.target)?.requestSubmit();
});

document.addEventListener('submit', (event) => {
  const form = guarded(event.target);
  if (!form || form.matches('.cell-editor')) return;
  // A double click would add the record twice.
  if (Date.now() - Number(form.dataset.sent) < 1500) event.preventDefault();
  form.dataset.sent = Date.now();
  form.dataset.guard = 'clean';
});

document.addEventListener('click', ({ target }) => {
  if (target.closest('a.button')) guarded(target)?.setAttribute('data-guard', 'clean');
});

addEventListener('beforeunload', (event) => {
  if (document.querySelector('form[data-guard="dirty"]')) event.preventDefault();
});
