/** The nearest element of this selector at or around an event's target. */
export function closestTo<Found extends HTMLElement = HTMLElement>(
  { target }: Event,
  selector: string,
): Found | undefined {
  return (target instanceof Element && target.closest<Found>(selector)) || undefined;
}

export const allIn = <Found extends HTMLElement = HTMLElement>(parent: ParentNode, selector: string): Found[] => [
  ...parent.querySelectorAll<Found>(selector),
];

/** The letter of a shortcut. On a keyboard without Latin letters, shortcuts go by the place of the key. */
export const letterOf = ({ key, code }: KeyboardEvent): string =>
  (/^[ -~]$/.test(key) ? key : code.replace('Key', '')).toLowerCase();

export const parseHtml = (text: string): Document => new DOMParser().parseFromString(text, 'text/html');
