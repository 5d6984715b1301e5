import type { StreamParser } from '@codemirror/language';

/** Lines of `name=value`, with comments, and values of several lines between `"""`. */
export const attributes: StreamParser<{ isInLongValue: boolean }> = {
  startState: () => ({ isInLongValue: false }),
  token(stream, state) {
    if (state.isInLongValue) {
      state.isInLongValue = !stream.match(/^.*"""\s*$/);
      stream.skipToEnd();
      return 'string';
    }
    if (stream.sol()) {
      if (stream.match(/^\s*#.*/)) return 'comment';
      if (stream.match(/^[^=]+(?==)/)) return 'propertyName';
      stream.skipToEnd();
      return null;
    }
    if (stream.pos === stream.string.indexOf('=') && stream.eat('=')) return 'separator';
    if (stream.match(/^\s*"""/)) state.isInLongValue = true;
    else stream.skipToEnd();
    return 'string';
  },
};
