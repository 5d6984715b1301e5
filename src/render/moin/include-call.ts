import { posix } from 'node:path';
import { quote, WikiError } from '../../errors.js';

/** The arguments of `<<Include(Page, "Heading", 2, from="^## A", to="^## B")>>`. */
export interface IncludeCall {
  /** A resource string, or with `^` first a pattern for the names of pages. */
  readonly target: string;
  readonly heading?: string;
  readonly level: number;
  readonly from?: string;
  readonly to?: string;
  readonly isDescending: boolean;
  readonly items: number;
  readonly skippedItems: number;
  readonly isTitlesOnly: boolean;
}

const longestOptions = 1000;
/** A comma, perhaps a name with `=`, and a value that is quoted or runs to the next comma. */
const argument = /,\s*(?:(\w+)=)?(?:(["'])(.*?)\2\s*(?=,|$)|([^,]*))/g;
const optionNames = ['from', 'to', 'sort', 'items', 'skipitems'];

/** The target as it is written, which is all that stands before the further arguments. */
export function writtenTarget(args: string): string {
  // A path may hold a comma of its own, as in `Lab#Data/name=a,b`.
  const end = args.search(/^[^,]*#/.test(args) ? /,[\s,"']/ : /,/);
  return end < 0 ? args : args.slice(0, end);
}

/** @param page the page that holds the macro, from which `/Child` and `../Sibling` start */
export function parseIncludeCall(args: string, page: string): IncludeCall {
  const written = writtenTarget(args);
  const rest = args.slice(written.length);
  if (rest.length > longestOptions) throw invalid(`may have ${longestOptions} characters of arguments`);

  const options = new Map<string, string>();
  const positional: string[] = [];
  let isTitlesOnly = false;
  for (const [, name, , quoted, bare = ''] of rest.matchAll(argument)) {
    const word = bare.trim();
    if (name !== undefined && !optionNames.includes(name)) {
      throw invalid(`has no argument ${quote(name)}. It has ${optionNames.join(', ')} and titlesonly`);
    }
    if (name !== undefined) options.set(name, quoted ?? word);
    else if (word === 'titlesonly') isTitlesOnly = true;
    else if (word !== 'editlink') positional.push(quoted ?? word);
  }

  const [heading, level] = positional;
  const name = written.trim();
  if (name === '') throw invalid('needs the name of a page: <<Include(Page)>>');
  return {
    target: /^(?:\.\.)?\//.test(name) ? posix.join(page, name) : name,
    heading: heading || undefined,
    level: Math.min(Math.max(wholeNumber('the level', level) ?? 1, 1), 6),
    from: options.get('from') || undefined,
    to: options.get('to') || undefined,
    isDescending: options.get('sort') === 'descending',
    items: wholeNumber('items', options.get('items')) ?? Infinity,
    skippedItems: wholeNumber('skipitems', options.get('skipitems')) ?? 0,
    isTitlesOnly,
  };
}

function wholeNumber(what: string, text: string | undefined): number | undefined {
  if (!text) return undefined;
  if (!/^\d+$/.test(text)) throw invalid(`takes a number for ${what}, not ${quote(text)}`);
  return Number(text);
}

const invalid = (fault: string): WikiError => new WikiError('invalid', `Include ${fault}.`);
