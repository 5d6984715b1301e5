/** Makes an element with these properties and children. Text stays text. */
export function create<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export const button = (label: string, onclick: () => unknown, properties: Partial<HTMLButtonElement> = {}) =>
  create('button', { type: 'button', onclick, ...properties }, label);
