import { quote } from '../../errors.js';
import { type Body, eachChild } from '../core/node.js';
import { refuse } from '../core/text-value.js';
import { Entry } from './entry.js';

/*
 * A flat script reads as tbattr, and any TOML or shell file can be edited with `as=tbattr`. But
 * its other readers are stricter: to them `title = my lab` is an error, and `port=a b` runs a command.
 */

interface OtherReader {
  readonly label: string;
  /** The format that writes for it. */
  readonly format: string;
  readonly pageNames: RegExp;
  /** The names that it takes. */
  readonly name: RegExp;
  /** The values, with their quotes, that it reads as they are meant. */
  readonly value: RegExp;
}

const tomlScalar = [
  /true|false|[+-]?(?:inf|nan)/,
  /[+-]?(?:0|[1-9](?:_?\d)*)(?:\.\d(?:_?\d)*)?(?:[eE][+-]?\d+)?/,
  /0x[\da-fA-F]+|0o[0-7]+|0b[01]+/,
  /\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)?)?|\d\d:\d\d:\d\d(?:\.\d+)?/,
  /"[^"\\\p{Cc}]*"|'[^'\p{Cc}]*'/u,
]
  .map(({ source }) => source)
  .join('|');
const tomlList = `\\[ *(?:(?:${tomlScalar}) *(?:, *|(?=\\])))*\\]`;
/** TOML drops a line end that follows the opening quotes. */
const tomlLines = /"""(?!\n)(?:[^"\\\p{Cc}]|[\n\t]|"(?!"))*"""/u.source;

const toml: OtherReader = {
  label: 'TOML parsers',
  format: 'toml',
  pageNames: /\.toml$/i,
  name: /^(?:[\w-]+(?:\.[\w-]+)*|"[^"\\]*")$/,
  value: new RegExp(`^(?:(?:${tomlScalar}|${tomlList})(?:[ \\t]+#.*)?|${tomlLines})$`, 'u'),
};

const shell: OtherReader = {
  label: 'shells',
  format: 'env',
  pageNames: /(?:\.(?:sh|bash|env|board)|defconfig)$/i,
  name: /^(?:export +)?[A-Za-z_]\w*$/,
  value: /^(?:[^\s"'\\$`;&|<>()~]*|"[^"\\$`]*"|'[^']*'|"""[^"\\$`]*""")(?:[ \t]+#.*)?$/,
};

/** Throws if an edit has brought a name or a value that the page's other readers would misread. */
export function checkForOtherReaders(pageName: string, text: string, before: Body, after: Body): void {
  const isScript = /^#!.*\b(?:ba|da|k|z)?sh\b/.test(text);
  const reader = isScript ? shell : [toml, shell].find(({ pageNames }) => pageNames.test(pageName));
  if (!reader) return;

  const earlier = entriesIn(before);
  const knownNames = new Set(earlier.map(({ name }) => name));
  const knownValues = new Set(earlier.map(({ quotedValue }) => quotedValue));
  for (const { name, value, quotedValue } of entriesIn(after)) {
    if (!knownNames.has(name) && !reader.name.test(name)) {
      throw refuse(`${pageName} is also read by ${reader.label}, which do not take the name ${quote(name)}.`);
    }
    if (!knownValues.has(quotedValue) && !reader.value.test(quotedValue)) {
      throw refuse(
        `${pageName} is also read by ${reader.label}, which would misread the value ${quote(value)} of ` +
          `${quote(name)}. Set it with as=${reader.format}, which writes the quotes that it needs.`,
      );
    }
  }
}

const entriesIn = (body: Body): Entry[] => [...eachChild(body.children)].filter((child) => child instanceof Entry);
