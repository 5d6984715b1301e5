/*
 * A save that cannot reach the server ends on the browser's error page. Going back from there restores a text box, but
 * not CodeMirror, so the text that is sent is kept in the history entry of the editor's screen.
 */

const baseOf = (form: HTMLFormElement): string | undefined =>
  form.querySelector<HTMLInputElement>('[name="base"]')?.value;

export function keepSentDraft(form: HTMLFormElement, text: string): void {
  try {
    history.replaceState({ base: baseOf(form), text }, '');
  } catch {
    // Browsers limit the size of an entry. The save must go ahead all the same.
  }
}

/** The text that was sent from this screen, if one has come back to it and the stored text is still the same. */
export function sentDraft(form: HTMLFormElement): string | undefined {
  const [navigation] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
  const kept: { base?: string; text?: string } | null = history.state;
  return navigation?.type === 'back_forward' && kept?.base === baseOf(form) ? kept?.text : undefined;
}
