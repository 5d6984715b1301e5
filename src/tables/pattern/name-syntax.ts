/** A regular expression cannot start with `*`, so `*.*` and `logs/*.*` are globs. */
const leadingStar = /(?:^|\/)\*/;
/** A glob has no use for a repeated dot, `[.]`, an escape, an anchor, `|` or a repeated group. */
const regularExpressionMark = /\.[*+]|\[\.\]|[\\^$|]|[\])][+{]|\(\?/;

export const isRegularExpression = (spec: string): boolean =>
  !leadingStar.test(spec) && regularExpressionMark.test(spec);

export const hasWildcard = (spec: string): boolean => /[*?[{]/.test(spec);

/** Whether `spec` is written as a glob or a regular expression, rather than as one name. */
export const isNamePattern = (spec: string): boolean => hasWildcard(spec) || isRegularExpression(spec);

/** Whether `spec` is a path with `*` in it or in front of it, such as `runs/*.json#cases`, and so names no one item. */
export const isNestedSpec = (spec: string): boolean => {
  const [pages = '', path] = spec.split('#');
  return path !== undefined && (/\*|\.\+|\{.*,/.test(pages) || path.split('/').includes('*'));
};
