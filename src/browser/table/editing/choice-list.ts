import { closestTo } from '../../page/dom.js';
import { create } from '../create.js';

const mostShown = 50;
let lastId = 0;

/** The values that a cell's input offers. The focus stays in the input, which names the highlighted one. */
export class ChoiceList {
  readonly element = create('ul', { className: 'cell-choices', role: 'listbox', ariaLabel: 'Choices', hidden: true });
  #values: readonly string[] = [];
  #index = -1;

  constructor(
    private readonly input: HTMLElement,
    onPick: (value: string) => void,
  ) {
    lastId += 1;
    this.element.id = `tb-choices-${lastId}`;
    this.element.addEventListener('click', (event) => {
      const option = closestTo(event, '[role=option]');
      if (option) onPick(option.textContent ?? '');
    });
  }

  get isOpen(): boolean {
    return this.#values.length > 0;
  }

  get highlighted(): string | undefined {
    return this.#values[this.#index];
  }

  show(values: readonly string[], highlighted?: string): void {
    this.#values = values.slice(0, Math.max(mostShown, values.indexOf(highlighted ?? '') + 1));
    const { element, input, isOpen } = this;
    const options = this.#values.map((value, at) => create('li', { role: 'option', id: `${element.id}-${at}` }, value));
    element.replaceChildren(...options);
    element.hidden = !isOpen;
    input.ariaAutoComplete = isOpen ? 'list' : null;
    if (isOpen) input.setAttribute('aria-controls', element.id);
    else input.removeAttribute('aria-controls');
    this.#highlight(highlighted === undefined ? -1 : this.#values.indexOf(highlighted));
  }

  step(by: number): void {
    this.#highlight(Math.max(0, Math.min(this.#index + by, this.#values.length - 1)));
  }

  #highlight(index: number): void {
    this.element.children[this.#index]?.removeAttribute('aria-selected');
    this.#index = index;
    const option = this.element.children[index];
    if (!option) {
      this.input.removeAttribute('aria-activedescendant');
      return;
    }
    option.ariaSelected = 'true';
    option.scrollIntoView({ block: 'nearest' });
    this.input.setAttribute('aria-activedescendant', option.id);
  }
}

/** The values that contain the typed text, and the one that it stands for: itself, or else the first that it starts. */
export function narrow(values: readonly string[], typed: string): { matches: string[]; best: string | undefined } {
  const wanted = typed.trim().toLowerCase();
  const matches = values.filter((value) => value.toLowerCase().includes(wanted));
  const best =
    matches.find((value) => value === typed) ??
    matches.find((value) => value.toLowerCase() === wanted) ??
    matches.find((value) => wanted !== '' && value.toLowerCase().startsWith(wanted));
  return { matches, best };
}
