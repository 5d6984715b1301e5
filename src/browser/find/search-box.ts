import { closestTo } from '../page/dom.js';
import { refreshTables } from '../table/rows.js';

const pauseMs = 150;

/** Searches a table as one types. Only its live parts are replaced, so the box keeps its text and its caret. */
export function searchAsYouType(): void {
  let timer: number | undefined;
  /** The URL that typing last led to. All the letters of one search make one step in the browser's history. */
  let typedUrl: string | undefined;

  const search = async (box: HTMLInputElement): Promise<void> => {
    const url = new URL(location.href);
    url.searchParams.delete(box.name.replace(/search$/, 'offset'));
    if (box.value.trim() === '') url.searchParams.delete(box.name);
    else url.searchParams.set(box.name, box.value);
    if (url.href === location.href) return;
    history[location.href === typedUrl ? 'replaceState' : 'pushState'](null, '', url);
    typedUrl = url.href;
    if (!(await refreshTables())) location.reload();
  };

  for (const type of ['input', 'submit']) {
    document.addEventListener(type, (event) => {
      const box = closestTo(event, '.table-search')?.querySelector<HTMLInputElement>('[type=search]');
      if (!box) return;
      event.preventDefault();
      clearTimeout(timer);
      timer = window.setTimeout(() => search(box), type === 'input' ? pauseMs : 0);
    });
  }
}
