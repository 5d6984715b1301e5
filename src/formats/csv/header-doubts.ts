import { quote } from '../../errors.js';
import type { SourceProblem } from '../core/node.js';
import {
  filledWidth,
  followsGap,
  hasFigure,
  hasOnlyNames,
  headsFigures,
  isCommentRow,
  isNumber,
  isSetApart,
  nameCount,
} from './row-kinds.js';
import { cellValue, isFilled, type SplitCsvRow } from './split-row.js';

/** The first rows of a text, less the gaps, and the position among them of the header. */
export interface HeadedRows {
  readonly rows: readonly SplitCsvRow[];
  readonly position: number;
}

const doubtAt = ({ start }: SplitCsvRow, cause: string, mend: string): SourceProblem => ({
  code: 'invalid',
  detail: `${cause} ${mend}`,
  offset: start,
});

const markTitle = 'Start each line of a title with "# ".';

/** Why a header that was found by its looks alone may be the wrong line. */
export const headerDoubt = (text: string, reading: HeadedRows, width: number): SourceProblem | undefined =>
  doubtAboutNames(text, reading, width) ??
  doubtAboutTitle(text, reading) ??
  passedOverData(text, reading) ??
  rivalHeader(text, reading);

function doubtAboutNames(text: string, { rows, position }: HeadedRows, width: number): SourceProblem | undefined {
  const header = rows[position] as SplitCsvRow;
  const { cells } = header;
  if (cells[0] && isNumber(text, cells[0])) {
    const mend = 'Add a header above it, or put the number in quotes if it is a name.';
    return doubtAt(header, 'This line was taken as the header, but it starts with a number and may be data.', mend);
  }
  const below = rows[position + 1]?.cells.slice(0, width);
  const lacksNames = cells.slice(1, width).some((cell) => !isFilled(cell));
  if (!lacksNames || !below?.every((cell) => isFilled(cell) && !isNumber(text, cell))) return undefined;
  const mend = 'Name every column, or remove the line if it only groups the names below it.';
  return doubtAt(header, 'This line was taken as the header, but it lacks names that the next line may have.', mend);
}

/** The last line of the title may be the real header. */
function doubtAboutTitle(text: string, { rows, position }: HeadedRows): SourceProblem | undefined {
  const header = rows[position] as SplitCsvRow;
  const above = rows[position - 1];
  if (!above) return undefined;
  const cause = 'This line was taken as the header, and what is above it as a title, which may be wrong.';
  const isPlainlyHeader = headsFigures(text, header, rows.slice(position + 1));
  const isAsWide = nameCount(above) > 1 && filledWidth(above) === filledWidth(header);

  if (isCommentRow(text, above)) {
    // Some programs write the header itself as a comment.
    const isInDoubt = isAsWide && !isPlainlyHeader && !hasFigure(text, above) && !followsGap(rows, position);
    const mend = 'Put an empty line below a title, or remove the comment mark from a header.';
    return isInDoubt ? doubtAt(header, cause, mend) : undefined;
  }
  if (followsGap(rows, position)) {
    const mend = `${markTitle} If the header is further up, remove the empty line below it.`;
    return isAsWide && !isPlainlyHeader ? doubtAt(header, cause, mend) : undefined;
  }
  if (nameCount(above) > 1 || (position > 1 && position >= rows.length - position)) {
    const mend =
      'Put an empty line below a title. If the header is further up, give it as many cells as the rows have.';
    return doubtAt(header, cause, mend);
  }

  // The text may be one column, of values such as `Smith, J` or under a name such as `tags`.
  const isSpacedAsProse = header.cells.slice(1).every(({ start, token }) => token.start > start);
  const isUnderName = /^\p{Ll}\S*$/u.test(text.slice(above.start, above.end));
  if (above.cells.length > 1 || isPlainlyHeader || !(isSpacedAsProse || isUnderName)) return undefined;
  const mend = 'Put an empty line below a title. If there is only one column, put its values in quotes.';
  return doubtAt(header, cause, mend);
}

/** Lines above the header that look like rows: of a table of their own, or of this one. */
export function passedOverData(text: string, { rows, position }: HeadedRows): SourceProblem | undefined {
  const header = rows[position] as SplitCsvRow;
  const title = rows.slice(0, position).filter((row) => !isCommentRow(text, row));
  const wide = title.filter((row) => nameCount(row) > 1);
  const last = title.at(-1);
  const isColumn = title.length > 1 && title.every(({ start, end }) => !/\s/.test(text.slice(start, end)));
  const isRow = last?.next === header.start && hasFigure(text, last) && nameCount(last) === nameCount(header);
  if (wide.length < 2 && !isColumn && !isRow) return undefined;
  const names = quote(text.slice(header.start, header.end));
  const cause = `The lines from this one to the header ${names} were passed over as a title, but may be data.`;
  return doubtAt(wide[0] ?? (title[0] as SplitCsvRow), cause, `Give each table a file of its own. ${markTitle}`);
}

/** A row that may be a header: the real one under a title, or that of a second table. */
function rivalHeader(text: string, { rows, position }: HeadedRows): SourceProblem | undefined {
  const [header, next, ...rest] = rows.slice(position) as [SplitCsvRow, ...SplitCsvRow[]];
  if (!next) return undefined;
  const mayBeTitle = 'This line was taken as the header, but it may be a title above the real one.';
  if (isCommentRow(text, header) && header.cells.length > 1 && isCommentRow(text, next)) {
    return doubtAt(header, mayBeTitle, 'Remove the comment mark from the header.');
  }
  if (hasOnlyNames(text, next) && rest.length > 0) {
    // The name of a column does not turn up again among its values.
    const recurs = next.cells.some(
      (cell, column) =>
        isFilled(cell) && rest.some((row) => cellValue(text, row.cells[column]) === cellValue(text, cell)),
    );
    if (isSetApart(rows, position + 1) && !recurs) {
      return doubtAt(header, mayBeTitle, `${markTitle} If it is the header, remove the empty line below it.`);
    }
    if (hasFigure(text, header) && headsFigures(text, next, rest)) {
      return doubtAt(header, mayBeTitle, `${markTitle} If it is the header, remove the line below it.`);
    }
  }
  const second = rows.find(
    (row, index) =>
      index > position + 1 &&
      isSetApart(rows, index) &&
      hasOnlyNames(text, row) &&
      headsFigures(text, row, rows.slice(index + 1)),
  );
  const mend = `Give each table a file of its own, or remove the empty line above a row. ${markTitle}`;
  return second && doubtAt(second, 'This line was taken as a row, but it may be the header of another table.', mend);
}
