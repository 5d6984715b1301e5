import { allIn, closestTo } from './dom.js';

const openMenus = (): HTMLDetailsElement[] => allIn(document, '.table-bar details[open], .page-menu[open]');

/** A menu closes on Escape, on a click outside it, and when one of its links is followed. */
export function closeMenus(): void {
  document.addEventListener('click', (event) => {
    for (const menu of openMenus()) {
      if (!event.composedPath().includes(menu) || closestTo(event, 'a')) menu.open = false;
    }
  });
  document.addEventListener('keydown', ({ key }) => {
    if (key !== 'Escape') return;
    for (const menu of openMenus()) {
      menu.open = false;
      menu.querySelector('summary')?.focus();
    }
  });
}
