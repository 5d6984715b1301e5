const wellKnown = new Map([
  ['DebianBug', 'https://bugs.debian.org/'],
  ['DebianMan', 'https://manpages.debian.org/'],
  ['DebianPkg', 'https://packages.debian.org/'],
  ['MoinMaster', 'https://master.moinmo.in/'],
  ['MoinMoin', 'https://moinmo.in/'],
  ['RFC', 'https://www.rfc-editor.org/rfc/rfc'],
  ['WikiPedia', 'https://en.wikipedia.org/wiki/'],
]);

/** The schemes that MoinMoin links to besides those of the web. None of them runs a script. */
const otherScheme = /^(?:(?:ircs?|nntp|ssh|telnet|webcal):\/\/|(?:apt|news|xmpp):\S)/;

/**
 * The address of another wiki, by its name.
 * @param named the wikis that the settings name, whose addresses all start with `http` or `https`
 */
export const wikiAddress = (name: string, named?: ReadonlyMap<string, string>): string | undefined =>
  named?.get(name) ?? wellKnown.get(name);

/** Where a target such as `WikiPedia:Fan` leads. It is undefined unless that is outside this wiki. */
export function outsideUrl(target: string, named?: ReadonlyMap<string, string>): string | undefined {
  if (otherScheme.test(target)) return target;
  const colon = target.indexOf(':');
  const address = colon < 0 ? undefined : wikiAddress(target.slice(0, colon), named);
  if (address === undefined) return undefined;
  // What the author has already encoded stays as it is.
  const page = encodeURI(target.slice(colon + 1).toWellFormed()).replace(/%25(?=[\dA-F]{2})/gi, '%');
  return address.includes('$PAGE') ? address.replaceAll('$PAGE', () => page) : address + page;
}
