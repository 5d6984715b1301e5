/** What a spreadsheet would run, behind any number of the apostrophes that stop it. */
const formula = /^'*(?:[\t\r]|\s*[=+\-@＝＋－＠])/;

const negativeNumber = /^-(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

/** An apostrophe in front keeps a cell from being run. A negative number is left as the number that it is. */
export const guard = (text: string): string => (formula.test(text) && !negativeNumber.test(text) ? `'${text}` : text);

/** Undoes `guard`. */
export const unguard = (text: string): string => (text.startsWith("'") && formula.test(text) ? text.slice(1) : text);
