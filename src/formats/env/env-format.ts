import { quote } from '../../errors.js';
import { childrenNotIn } from '../core/changed-children.js';
import { unmarkDotFiles } from '../core/dot-files.js';
import type { FormatDefinition, HintedPage } from '../core/format-definition.js';
import { hasWikiSign, isScript } from '../core/hints.js';
import { type Body, eachChild } from '../core/node.js';
import { refuse } from '../core/text-value.js';
import { parseEnv, parseEnvAhead } from './parse-env.js';
import { statementsIn } from './shell-statements.js';

const isForKconfig = (pageName: string): boolean => /defconfig$|(?:^|\/)\.config$/.test(unmarkDotFiles(pageName));

/** Assignments as `sh` reads them, among any other lines. */
export const envFormat: FormatDefinition<'env'> = {
  name: 'env',
  label: 'shell settings',
  guide: {
    grammar: 'shell',
    title: 'shell settings',
    summary: 'Each line gives a name its value, with no space around the equals sign.',
    examples: {
      'A value': 'BOARD=bbb',
      'A value with spaces': 'TITLE="Rack 2, top"',
      'A dollar sign that stays as it is': "PROMPT='$ '",
      'A comment': '# Serial port\nBAUD=9600',
    },
  },
  extensions: ['.env', '.board'],
  fileNames: /defconfig$|^\.(?:config|envrc|bashrc|bash_profile|profile|zshrc|zshenv|env\.[\w.-]+)$/,
  claimsPage,
  parse: (source, range, readBlock) =>
    parseEnv(source, range, { isPage: readBlock !== undefined, isForKconfig: false }),
  parsePage: (source, pageName) =>
    parseEnv(source, source.whole, { isPage: true, isForKconfig: isForKconfig(pageName) }),
  parseAhead: parseEnvAhead,
  childKinds: ['field'],
  holdsStanzas: true,
  checkPageEdit: checkForKconfig,
  // An assignment after `export`. One that starts its line is counted as an entry of tbattr is.
  itemSigns: [{ pattern: /^[ \t]{0,80}export[ \t]/gm, bytes: 700 }],
};

/** What looks like markup inside a quoted value, a here-document or a function is the shell's own text. */
function claimsPage(page: HintedPage): boolean {
  if (isScript(page) || !hasWikiSign(page)) return true;
  const statements = [...statementsIn(page.source, page.source.whole)];
  // An apostrophe in prose opens a quote too, so a statement hides a sign only if it is closed and starts as code does.
  const hiding = statements.filter(({ unclosed }) => !unclosed);
  let index = 0;
  return !hasWikiSign(page, ({ line }) => {
    while ((hiding[index]?.end ?? Infinity) <= line.start) index += 1;
    const statement = hiding[index];
    if (!statement || statement.start >= line.start) return true;
    return !/[=({]|<</.test(page.source.slice(page.source.lineAt(statement.start)).slice(0, 200));
  });
}

/** Kconfig reads a line at a time, and has no escape for a line break. */
function checkForKconfig(pageName: string, _text: string, before: Body, after: Body): void {
  if (!isForKconfig(pageName)) return;
  const changed = childrenNotIn(after.children, before.children);
  const withLineBreak = changed.filter(({ body }) => String(body.data()).includes('\n'));
  if (withLineBreak.length === 0) return;
  const known = new Set([...eachChild(before.children)].map(({ body }) => body.data()));
  for (const { name, body } of withLineBreak) {
    if (!known.has(body.data())) {
      throw refuse(`${pageName} is also read by Kconfig, which takes no line break in the value of ${quote(name)}.`);
    }
  }
}
