/* What files that are not markup look like. `foreign.ts` weighs these clues. */

export interface Clue {
  /** Ends a sentence about the line or the name, such as "starts a script". */
  readonly meaning: string;
  /** The format that can edit such a file. */
  readonly readableAs?: string;
}

interface PatternClue extends Clue {
  readonly pattern: RegExp;
}

export interface LineClue extends PatternClue {
  /** How many clues it takes, where one such line is common in prose. */
  readonly fewest?: number;
  /** Whether it settles the matter as the first line, unless prose follows it. */
  readonly opensFile?: boolean;
}

/** Beginnings that no wiki page has, whatever follows them. */
export const openings: readonly PatternClue[] = [
  { pattern: /^#! ?\//, meaning: 'starts a script' },
  {
    pattern: /^---[ \t]*\r?\n(?:\s*#[^\n]*\n)*\s*(?:[^\s:][^\n:]*:\s|- |---\s)/,
    meaning: 'starts front matter or YAML',
  },
  { pattern: /^\+\+\+[ \t]*\r?\n/, meaning: 'starts front matter' },
  { pattern: /^<(?:\?xml|\?php|!doctype|html|svg)\b/i, meaning: 'starts XML, HTML or PHP' },
  { pattern: /^(?:%PDF-|%!PS|\{\\rtf|-----BEGIN |diff --git )/, meaning: 'starts a document, a key or a patch' },
];

const anyOf = (...patterns: RegExp[]): RegExp => new RegExp(patterns.map(({ source }) => source).join('|'), 'u');

/** The first that fits a line counts. */
export const lineClues: readonly LineClue[] = [
  // Captured terminal output has bells, backspaces and escapes, so those are not among them.
  { pattern: /[\cA-\cF\cP-\cY]/, meaning: 'holds control codes, as a binary file does' },
  {
    pattern: /^\s*\[[^[\]]+\](?:\s*[#;].*)?$/,
    meaning: 'starts an INI or TOML section',
    readableAs: 'tbattr',
    fewest: 2,
    opensFile: true,
  },
  {
    pattern: /^\s*(?:[\p{L}\p{N}_$@."'][\p{L}\p{N}_$@."'/[\]-]* ){0,2}[\p{L}\p{N}_$@."'][^\s=:`<{|]*\s*[+:?]?=(?!=)/u,
    meaning: 'is a name=value setting',
    readableAs: 'tbattr',
  },
  { pattern: /^\s*(?:\[?\{\s*"|"[^"]*"\s*:\s)/, meaning: 'is JSON' },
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
  },
  { pattern: /^\s*<\/?[a-z][\w:-]*(?:\s.*)?>/i, meaning: 'is XML or HTML', fewest: 2 },
  {
    pattern: /^(?:\[ *\d+\.\d+\]|\[?(?:\d{4}-\d\d-\d\d[T ]|\w{3} [ \d]\d )?\d\d:\d\d:\d\d)/,
    meaning: 'is a line of a log',
    fewest: 2,
  },
  {
    // A value that is a sentence, as in "Note: the fan rattles.", is prose.
    pattern: /^\s*(?:- )?[\p{L}_][\p{L}\p{N}_.-]*:(?:$|\s(?!\S+ \S+ .*[.!?]$))/u,
    meaning: 'is a "name: value" setting',
    readableAs: 'yaml',
    fewest: 2,
  },
];

/** Names that are enough for a page without any markup in it. */
export const foreignNames: readonly PatternClue[] = [
  { pattern: /\.(?:md|markdown|rst|adoc|tex|html?|xml|svg)$/i, meaning: 'is that of a document in another language' },
  { pattern: /\.(?:csv|tsv|jsonl|ndjson|jsonc?|ya?ml)$/i, meaning: 'is that of a data file' },
  {
    pattern: /(?:\.(?:ini|toml|cfg|conf|env|board|properties|service|gitignore)|defconfig|_config)$/i,
    meaning: 'is that of a file of settings',
  },
  { pattern: /(?:\.(?:sh|bash|bat|ps1|mk|sql)|(?:^|\/)(?:Makefile|Dockerfile))$/, meaning: 'is that of a script' },
  { pattern: /\.(?:log|patch|diff)$/i, meaning: 'is that of a log or a patch' },
];

/** Pages about programs have such names too, as `Node.js` does, so these count only with a line that agrees. */
export const sourceCodeName = /\.(?:py|rb|pl|lua|[cm]?js|ts|c|h|cc|cpp|go|rs|java|groovy|css)$/;
