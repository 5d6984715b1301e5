import { quote, WikiError } from '../errors.js';

/** The longest file name that common file systems take. */
const longestPartBytes = 255;
const longestNameBytes = 1024;

function faultOf(name: string): string | undefined {
  if (name === '') return 'it is empty';
  if (/[\p{Cc}\p{Cs}\\]/u.test(name)) return 'it holds a control character or a backslash';
  if (/^\/|\/\/|\/$/.test(name)) return 'it has nothing before or after a slash';
  if (/(?:^|\/)\./.test(name)) return 'a part of it starts with a dot, and dot files are never pages';
  if (name.length * 3 <= longestPartBytes) return undefined;
  if (Buffer.byteLength(name) > longestNameBytes) return `it is longer than ${longestNameBytes} bytes`;
  if (name.split('/').some((part) => Buffer.byteLength(part) > longestPartBytes)) {
    return `a part of it is longer than ${longestPartBytes} bytes`;
  }
  return undefined;
}

/** A page name is a relative path with `/` between its parts that can reach neither upwards nor a dot file. */
export const isPageName = (name: string): boolean => faultOf(name) === undefined;

export function checkPageName(name: string): void {
  const fault = faultOf(name);
  if (fault) throw new WikiError('bad_request', `${quote(name)} cannot name a page: ${fault}.`);
}
