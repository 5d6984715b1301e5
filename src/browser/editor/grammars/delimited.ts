import type { StreamParser } from '@codemirror/language';

/** Columns take these colours in turn, so that the eye can follow one down rows of uneven width. */
const columnStyles = [null, 'propertyName', 'string', 'number', 'keyword'];

/** Rows of values, where a value in quotes may hold the delimiter and run over several lines. */
export const delimited = (delimiter: string): StreamParser<{ column: number; isQuoted: boolean }> => ({
  startState: () => ({ column: 0, isQuoted: false }),
  token(stream, state) {
    if (!state.isQuoted) {
      if (stream.sol()) state.column = 0;
      if (stream.match(delimiter)) {
        state.column += 1;
        return 'separator';
      }
      state.isQuoted = stream.eat('"') !== undefined;
    }
    if (state.isQuoted) {
      stream.match(/^(?:[^"]|"")*/);
      state.isQuoted = stream.eat('"') === undefined;
    } else if (!stream.skipTo(delimiter)) {
      stream.skipToEnd();
    }
    return columnStyles[state.column % columnStyles.length] ?? null;
  },
});
