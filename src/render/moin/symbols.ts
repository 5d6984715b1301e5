import { decodeHTMLStrict } from 'entities/decode';

/** The icons that count wherever they stand. */
const icons = { '(./)': '✓', '{X}': '✗', '{i}': 'ℹ', '{*}': '★', '{o}': '☆', '/!\\': '⚠', '<!>': '⚠' };

/** The smileys and icons that count only between spaces, since code and prose have look-alikes. */
const smileys = {
  ':)': '🙂',
  ':-)': '🙂',
  ':))': '😄',
  ':-))': '😄',
  ':D': '😀',
  ';)': '😉',
  ';-)': '😉',
  'B)': '😎',
  'B-)': '😎',
  ':(': '🙁',
  ':-(': '🙁',
  '<:(': '😟',
  'X-(': '😠',
  ':o': '😳',
  ':-?': '😛',
  ':\\': '😕',
  '>:>': '😈',
  '|)': '😴',
  '|-)': '😴',
  '(!)': '💡',
  '{OK}': '👍',
  '{1}': '①',
  '{2}': '②',
  '{3}': '③',
};

/** A `!` keeps a CamelCase word from being a link in MoinMoin, and is not shown. */
const symbols = new Map(Object.entries({ ...icons, ...smileys, '!': '' }));

const anyOf = (marks: object): string =>
  Object.keys(marks)
    .map((mark) => mark.replace(/[\\(){}.*?|]/g, '\\$&'))
    .join('|');

/** A regular expression for the marks that stand for a character: icons, smileys and entities. */
export const symbolMarks = [
  anyOf(icons),
  String.raw`(?<!\S)(?:${anyOf(smileys)})(?!\S)`,
  String.raw`!(?=[A-Z][a-z\d]{1,40}[A-Z])`,
  String.raw`&#?[A-Za-z\d]{1,32};`,
].join('|');

/** The text that one of the `symbolMarks` stands for. It is undefined for any other mark. */
export const symbolFor = (mark: string): string | undefined =>
  mark.startsWith('&') ? decodeHTMLStrict(mark) : symbols.get(mark);
