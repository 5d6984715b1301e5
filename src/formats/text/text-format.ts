import type { FormatDefinition, HintedPage } from '../core/format-definition.js';
import { isScript } from '../core/hints.js';
import { type Body, eachChild } from '../core/node.js';
import { opaqueBody } from '../core/opaque-body.js';
import { isWikiPage } from './wiki-page.js';

const body = opaqueBody('text', 'Plain text has no data and no items. Set its content, or append to it.');

/** `.txt` is not among these, since many wikis keep their pages under it. */
const extensions = [
  'log out err diff patch',
  'sh bash zsh ksh fish bat cmd ps1 awk sed exp tcl py rb pl pm lua php sql',
  'c h cc cpp cxx hpp hh cs go rs java kt scala swift groovy js mjs cjs jsx ts mts cts tsx asm lds dts dtsi',
  'mk cmake gradle bb bbappend bbclass proto css scss html htm xml svg rst tex pem',
].flatMap((group) => group.split(' ').map((extension) => `.${extension}`));

const logName = /\.log(?:\.\d+)?$/i;

/** Logs, scripts and source code, which are shown as they are and never taken apart. */
export const textFormat: FormatDefinition<'text'> = {
  name: 'text',
  label: 'plain text',
  guide: {
    grammar: 'plain',
    title: 'plain text',
    summary: 'This page has no markup. It is stored and shown just as you type it.',
    examples: {},
  },
  extensions,
  fileNames: /^(?:(?:GNUm|M)akefile|Dockerfile|Containerfile|Jenkinsfile|Kconfig|CMakeLists\.txt)$|\.log\.\d+$/,
  claimsPage: (page) => (isScript(page) || !isWikiPage(page)) && !holdsData(page),
  detect: (source, _range, fence) => (!fence && isScript({ source }) ? body : undefined),
  parse: () => body,
  childKinds: [],
  prose: 'plain',
};

/** Whether the page is plainly a record or a list. A log of lines such as `time=1 msg=up` is neither. */
function holdsData(page: HintedPage): boolean {
  const detected = page.detected();
  if (!detected || detected.broken || detected === body) return false;
  return !(logName.test(page.name) && (opensWithPairs.test(page.source.text) || repeatsName(detected)));
}

const opensWithPairs = /^\w+=[^\s=]+ \w+=/;

function repeatsName({ shape, children }: Body): boolean {
  if (shape !== 'record') return false;
  const names = new Set<string>();
  for (const { name } of eachChild(children)) {
    if (names.has(name)) return true;
    names.add(name);
  }
  return false;
}
