const unquoted = (args: string): string => /^(["'])(.*)\1$/.exec(args.trim())?.[2] ?? args.trim();

/** A moment is written in ISO 8601 or as seconds since 1970. Without one, the macro means now. */
function moment(args: string): string {
  const text = unquoted(args);
  if (text !== '' && !/^\d{1,11}$/.test(text)) return text.replace(/(?<=\d)T(?=\d)/, ' ').replace(/(?<=\d)Z$/, ' UTC');
  const date = text === '' ? new Date() : new Date(Number(text) * 1000);
  return `${date.toISOString().slice(0, 19).replace('T', ' ')} UTC`;
}

/** `MailTo(ann AT example DOT org, Ann)` hides an address from robots, so it stays as it is written. */
function mailTo(args: string): string {
  const [address = '', name] = args.split(/,(.*)/).map(unquoted);
  return name ? `${name} <${address}>` : address;
}

/** MoinMoin's macros that only give plain text, which is the same wherever that text is shown. */
export const textMacros = new Map<string, (args: string) => string>([
  ['Date', (args) => moment(args).replace(/(?<=^\d{4}-\d\d-\d\d) .*/, '')],
  ['DateTime', moment],
  // MoinMoin looks the text up among the translations of its own screens.
  ['GetText', unquoted],
  ['MailTo', mailTo],
  ['Verbatim', unquoted],
]);
