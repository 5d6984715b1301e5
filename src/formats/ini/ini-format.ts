import type { FormatDefinition, HintedPage } from '../core/format-definition.js';
import { hasWikiSign } from '../core/hints.js';
import { isBlankCode, type Source } from '../core/source.js';
import { requireNoNewTwins } from './case-twins.js';
import { isComment } from './ini-key.js';
import { parseIni, parseIniAhead } from './parse-ini.js';

const unitExtensions =
  '.service .socket .timer .mount .automount .swap .path .slice .target .network .netdev .link'.split(' ');

/** A unit file has one of those extensions, and a drop-in for one has a name such as `ssh.service.d/port.conf`. */
function isNamedAsUnit(pageName: string): boolean {
  const unitName = pageName.replace(/\.d\/[^/]+\.conf$/, '');
  return unitExtensions.some((extension) => unitName.endsWith(extension));
}

/** Keys in `[sections]`, as Python's configparser reads them, or in a unit file as systemd does. */
export const iniFormat: FormatDefinition<'ini'> = {
  name: 'ini',
  label: 'INI',
  guide: {
    grammar: 'sections',
    title: 'INI settings',
    summary: 'A name in square brackets starts a section. Each line below it gives a name its value.',
    examples: {
      'A section with a value': '[serial]\nbaud = 9600',
      'A comment, on a line of its own': '; The lab network\n[network]',
    },
  },
  extensions: ['.ini', '.cfg', '.conf', ...unitExtensions],
  fileNames: /^\.(?:editorconfig|flake8|pylintrc|coveragerc|pypirc)$/,
  claimsPage,
  parse: (source, range) => parseIni(source, range, false),
  parsePage: (source, pageName) => parseIni(source, source.whole, isNamedAsUnit(pageName)),
  parseAhead: parseIniAhead,
  childKinds: ['field'],
  checkPageEdit: (_pageName, _text, before, after) => requireNoNewTwins(before, after),
  // A section or a bare key. Other keys are counted as those of tbattr and YAML are.
  itemSigns: [{ pattern: /^(?:\[[^[\]\n]{1,200}\]|[\w.-]{1,80})\r?$/gm, bytes: 500 }],
};

/** A line that is nothing but `[name]`. The shell's `[ -f x ]` and the wiki's `[[Link]]` are not. */
const sectionLine = /^[ \t]*\[[^\s[\]][^[\]\n]{0,200}\][ \t]*(?:[#;].*)?\r?$/m;

function claimsPage(page: HintedPage): boolean {
  const { name, source } = page;
  const first = firstStatement(source);
  const hasSections = sectionLine.test(first) || (/^[\w.-]+[ \t]*=/.test(first) && sectionLine.test(source.text));
  // Files of the other names have all kinds of syntax.
  if (!hasSections) return name.toLowerCase().endsWith('.ini') && !hasWikiSign(page);
  // Beside sections, `; port: where to listen` is a comment, and an indented line is a part of a value.
  return !hasWikiSign(
    page,
    ({ kind, line }) => kind !== 'definition' && !isBlankCode(source.text.charCodeAt(line.start)),
  );
}

/** The first line that is neither blank nor a comment, trimmed. */
function firstStatement(source: Source): string {
  for (const line of source.lines(source.whole)) {
    const text = source.slice(source.trim(line));
    if (text !== '' && !isComment(text)) return text;
  }
  return '';
}
