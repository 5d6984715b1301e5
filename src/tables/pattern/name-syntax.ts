/** A regular expression cannot start with `*`, so `*.*` and `logs/*.*` are globs. */
const leadingStar = /(?:^|\/)\*/;
/** A glob has no use for a repeated dot, `[.]`, an escape, an anchor, `|` or a repeated group. */
const regularExpressionMark = /\.[*+]|\[\.\]|[\\^$|]|[\])][+{]|\(\?/;

export const isRegularExpression = (spec: string): boolean =>
  !leadingStar.test(spec) && regularExpressionMark.test(spec);

export const hasWildcard = (spec: string): boolean => /[*?[{]/.test(spec);

/** Whether `spec` is written as a glob or a regular expression, rather than as one name. */
export const isNamePattern = (spec: string): boolean => hasWildcard(spec) || isRegularExpression(spec);
