import { closestTo } from '../page/dom.js';
import { notify } from '../page/notice.js';

/** Pasting in these is typing, or is for the table. */
const takesOwnPaste = 'input:not([type="file"]), textarea, select, [contenteditable], dialog, .table';

/** Sends the screen's form that is marked `data-drop` with the files that are dropped or pasted anywhere on it. */
export function sendDroppedFiles(): void {
  const form = document.querySelector<HTMLFormElement>('form[data-drop]');
  const input = form?.querySelector<HTMLInputElement>('input[type="file"]');
  if (!form || !input) return;

  const send = (files: readonly File[]): void => {
    if (files.length > 1 && !input.multiple) {
      notify('Bring one file at a time.');
      return;
    }
    const transfer = new DataTransfer();
    for (const file of files) transfer.items.add(file);
    input.files = transfer.files;
    notify(`Sending ${files.length === 1 ? files[0]?.name : `${files.length} files`}…`);
    form.requestSubmit();
  };

  // A picture that is dragged within the page counts as a file too.
  let isOwnDrag = false;
  document.addEventListener('dragstart', () => {
    isOwnDrag = true;
  });
  document.addEventListener('dragend', () => {
    isOwnDrag = false;
  });
  const bringsFiles = ({ dataTransfer }: DragEvent): boolean =>
    !isOwnDrag && dataTransfer?.types.includes('Files') === true;

  document.addEventListener('dragover', (event) => {
    if (!bringsFiles(event)) return;
    event.preventDefault();
    document.body.dataset.dropping = form.dataset.drop;
  });
  document.addEventListener('dragleave', ({ relatedTarget }) => {
    if (!relatedTarget) delete document.body.dataset.dropping;
  });
  document.addEventListener('drop', (event) => {
    delete document.body.dataset.dropping;
    if (!event.dataTransfer || !bringsFiles(event)) return;
    event.preventDefault();
    const hasFolder = [...event.dataTransfer.items].some((item) => item.webkitGetAsEntry()?.isDirectory);
    if (hasFolder) notify('A folder cannot be dropped here. Drop the files that are in it.');
    else send([...event.dataTransfer.files]);
  });

  document.addEventListener('paste', (event) => {
    const isTaken = closestTo(event, takesOwnPaste) || document.activeElement?.closest(takesOwnPaste);
    if (!event.clipboardData || event.defaultPrevented || isTaken) return;
    const files = pastedFiles(event.clipboardData, input.multiple);
    if (files.length === 0) return;
    event.preventDefault();
    send(files);
  });
}

/**
 * Several lines of text make a file too. Cells that are copied from a spreadsheet come with a picture of themselves.
 */
function pastedFiles(clipboard: DataTransfer, isForAttaching: boolean): File[] {
  const text = clipboard.getData('text/plain');
  const lines = text.trimEnd().split('\n').length;
  const areCells = lines > 1 && text.includes('\t');
  if (!isForAttaching && areCells) return [new File([text], 'Pasted.tsv')];
  if (clipboard.files.length > 0) return [...clipboard.files];
  if (lines < 2) return [];
  if (!isForAttaching) return [new File([text], 'Pasted.csv')];
  // An attachment is stored at once, and text is easily pasted by mistake.
  return confirm(`Attach the ${lines} pasted lines to this page as a log?`) ? [new File([text], 'pasted.log')] : [];
}
