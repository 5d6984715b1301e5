/* The text in which spreadsheets exchange cells: tabs between cells, and a line end after each row. */

const quoted = (text: string): string => (/^"|[\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);

/** A single row has no line end, so that it can be pasted into a sentence. */
export function printCells(rows: readonly (readonly string[])[]): string {
  const lines = rows.map((cells) => cells.map(quoted).join('\t'));
  return lines.length === 1 && lines[0] ? lines[0] : `${lines.join('\n')}\n`;
}

/** Quotes count only around a whole cell. Other programs leave `5" disk` and `"a" or "b"` as they are. */
export function parseCells(pasted: string): string[][] {
  const text = pasted.replace(/\r\n?/g, '\n').replace(/\n$/, '');
  const plainCell = /[^\t\n]*/y;
  const rows: string[][] = [];
  let cells: string[] = [];
  for (let start = 0; start <= text.length; ) {
    let end = quotedCellEnd(text, start);
    if (end === undefined) {
      plainCell.lastIndex = start;
      plainCell.test(text);
      end = plainCell.lastIndex;
      cells.push(text.slice(start, end));
    } else {
      cells.push(text.slice(start + 1, end - 1).replaceAll('""', '"'));
    }
    if (text[end] !== '\t') {
      rows.push(cells);
      cells = [];
    }
    start = end + 1;
  }
  return rows;
}

/** The offset after the closing quote, if the cell at `start` is quoted as a whole. */
function quotedCellEnd(text: string, start: number): number | undefined {
  if (text[start] !== '"') return undefined;
  let quote = text.indexOf('"', start + 1);
  while (quote >= 0 && text[quote + 1] === '"') quote = text.indexOf('"', quote + 2);
  const next = text[quote + 1];
  return quote >= 0 && (next === undefined || next === '\t' || next === '\n') ? quote + 1 : undefined;
}
