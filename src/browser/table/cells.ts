// Makes each table of the page a grid whose cells are selected, edited, copied and pasted as in a spreadsheet.
import { allIn, closestTo } from '../page/dom.js';
import { TableGrid } from './grid/grid.js';
import { addBar } from './grid/grid-bar.js';
import { GridKeys } from './grid/keys.js';
import { followPointer } from './grid/pointer.js';
import { keepers } from './rows.js';

export function editCells(): void {
  const grids = allIn(document, 'section.table').map((section) => {
    const grid = new TableGrid(section);
    followPointer(grid, new GridKeys(grid));
    addBar(grid);
    keepers.set(section, grid);
    return grid;
  });

  // A link is followed once the edits before it are saved.
  const holdLink = async (event: MouseEvent): Promise<void> => {
    const link = closestTo(event, 'a[href]:not([data-copy])');
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey || !grids.some(({ isBusy }) => isBusy)) return;
    event.preventDefault();
    event.stopPropagation();
    await Promise.all(grids.map((grid) => grid.finish()));
    link.click();
  };
  document.addEventListener('click', holdLink, { capture: true });

  addEventListener('beforeunload', (event) => {
    if (grids.some(({ hasUnsaved }) => hasUnsaved)) event.preventDefault();
  });
}
