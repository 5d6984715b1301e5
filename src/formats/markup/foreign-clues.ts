/* What files that are not markup look like. `foreign-sign.ts` weighs these clues. */

export interface Clue {
  /** Ends a sentence about the line or the name, such as "starts a script". */
  readonly meaning: string;
  /** The formats that can edit such a file, the likeliest first. */
  readonly readableAs?: readonly string[];
}

interface PatternClue extends Clue {
  readonly pattern: RegExp;
}

export interface LineClue extends PatternClue {
  /** How many clues it takes, where one such line is common in prose. */
  readonly fewest?: number;
  /** Set on the clues that have rules of their own. */
  readonly kind?: 'section' | 'assignment' | 'log';
}

export interface NameClue extends PatternClue {
  /**
   * A strong name counts even on a page that has markup. A fair one counts unless the page is a
   * record, or has headings, blocks or tables. A weak one needs a line that agrees.
   */
  readonly weight: 'strong' | 'fair' | 'weak';
}

/** Beginnings that no wiki page has, whatever follows them. */
export const openings: readonly PatternClue[] = [
  { pattern: /^#! ?\//, meaning: 'starts a script', readableAs: ['env'] },
  {
    pattern: /^---[ \t]*\r?\n(?:\s*#[^\n]*\n)*\s*(?:[^\s:][^\n:]*:\s|- |---\s)/,
    meaning: 'starts front matter or YAML',
    readableAs: ['markdown', 'yaml'],
  },
  { pattern: /^\+\+\+[ \t]*\r?\n/, meaning: 'starts front matter' },
  { pattern: /^<(?:\?xml|\?php|!doctype|html|svg)\b/i, meaning: 'starts XML, HTML or PHP' },
  { pattern: /^(?:%PDF-|%!PS|\{\\rtf|-----BEGIN |diff --git )/, meaning: 'starts a document, a key or a patch' },
];

const anyOf = (...patterns: RegExp[]): RegExp => new RegExp(patterns.map(({ source }) => source).join('|'), 'u');

/** The first clue that fits a line is the one that counts. */
export const lineClues: readonly LineClue[] = [
  // Captured terminal output has bells, backspaces and escapes, so those are not among them.
  { pattern: /[\cA-\cF\cP-\cY]/, meaning: 'holds control codes, as a binary file does' },
  {
    pattern: /^\s*(?:\[[^[\]]+\]|\[\[[a-z][\w.-]*\]\])(?:\s*[#;].*)?$/,
    meaning: 'starts an INI or TOML section',
    readableAs: ['ini', 'toml'],
    fewest: 2,
    kind: 'section',
  },
  {
    pattern: /^\s*(?:[\p{L}\p{N}_$@."'][\p{L}\p{N}_$@."'/[\]-]* ){0,2}[\p{L}\p{N}_$@."'][^\s=:`<{|]*\s*[+:?]?=(?!=)/u,
    meaning: 'is a name=value setting',
    kind: 'assignment',
    readableAs: ['tbattr', 'env'],
  },
  { pattern: /^\s*(?:\[?\{\s*"|"[^"]*"\s*:\s)/, meaning: 'is JSON', readableAs: ['json', 'jsonl'] },
  {
    pattern: anyOf(
      /^\s*(?:fi|done|esac|then|do|else:?|end|try:)$/,
      /^\s*(?:if|elif|for|while|until) .*; *(?:then|do)$/,
      /^\s*(?:echo|printf|export|unset|sudo|exec|exit|mkdir|chmod|rm|cp|mv|ln|cd) /,
      /^\s*(?:set [+-]|(?:source|\.) \S+$|\.?\/\S+ |[a-z][\w-]* (?:--?[a-z]|["'$]\S*$))/,
      /^\s*(?:import [\w.]+(?: as \w+)?$|from \S+ import |#include|#define)/,
      /^\s*(?:(?:def|function) \w+ ?\(|class \w+.*:$|[\w.]+\(.*\)$)/,
      /(?:[^{]\{|\);|;;| \\)$/,
      /^\s*[{}\])][;,]?$/,
    ),
    meaning: 'is a line of a script or a program',
    readableAs: ['env'],
  },
  { pattern: /^\s*<\/?[a-z][\w:-]*(?:\s.*)?>/i, meaning: 'is XML or HTML', fewest: 2 },
  {
    pattern: /^(?:\[ *\d+\.\d+\]|\[?(?:\d{4}-\d\d-\d\d[T ]|\w{3} [ \d]\d )?\d\d:\d\d:\d\d)/,
    meaning: 'is a line of a log',
    kind: 'log',
    fewest: 2,
  },
  {
    // A value that is a sentence, as in "Note: the fan rattles.", is prose.
    pattern: /^\s*(?:- )?[\p{L}_][\p{L}\p{N}_.-]*:(?:$|\s(?!\S+ \S+ .*[.!?]$))/u,
    meaning: 'is a "name: value" setting',
    readableAs: ['yaml'],
    fewest: 2,
  },
  {
    pattern: /^\s*(?:\d{1,3}(?:\.\d{1,3}){3}|[\da-f]*::[\da-f:]*)(?:\s+[a-z][\w.-]*){1,8}(?:\s*#.*)?$/i,
    meaning: 'is a line of a hosts file',
  },
  {
    pattern:
      /^\s*(?:[\d*][\d*,/-]*\s+){3}(?:[\w*,/-]+\s+){2}\S*(?:\/|\s+\S*\/)|^(?=.*\*)(?:[\d*][\d*,/-]*\s+){5}\S|^@(?:reboot|hourly|daily|weekly|monthly|yearly)\s/,
    meaning: 'is a line of a crontab',
  },
  {
    // Any two words could be a setting, so the name or the value must be one that prose would not have.
    pattern: anyOf(
      /^\s*(?:[A-Z][a-z\d]+[A-Z]\w*|[a-z]+[_.][a-z][\w.]*)\s+\S*[^\s.!?]$/,
      /^\s*[A-Za-z][\w-]*\s+(?:yes|no|on|off|true|false|\d[\d.:]*\w?|~?\/\S*|[\w-]+(?:\.[\w-]+)+)$/,
    ),
    meaning: 'is a "name value" setting',
    fewest: 2,
  },
];

export const foreignNames: readonly NameClue[] = [
  {
    pattern: /(?:\.(?:ini|toml|cfg|conf|env|board|properties|service|gitignore)|defconfig|_config)$/i,
    meaning: 'is that of a file of settings',
    weight: 'strong',
  },
  {
    pattern: /(?:\.(?:sh|bash|bat|ps1|mk|sql)|(?:^|\/)(?:Makefile|Dockerfile))$/,
    meaning: 'is that of a script',
    weight: 'strong',
  },
  { pattern: /\.(?:csv|tsv|jsonl|ndjson|jsonc?|ya?ml)$/i, meaning: 'is that of a data file', weight: 'fair' },
  {
    pattern: /\.(?:md|markdown|rst|adoc|tex|html?|xml|svg)$/i,
    meaning: 'is that of a document in another language',
    weight: 'fair',
  },
  { pattern: /\.(?:log|patch|diff)$/i, meaning: 'is that of a log or a patch', weight: 'fair' },
  {
    // Pages about programs have such names too, as `Node.js` does.
    pattern: /\.(?:py|rb|pl|lua|[cm]?js|ts|c|h|cc|cpp|go|rs|java|groovy|css)$/,
    meaning: 'is that of a program',
    weight: 'weak',
  },
];
