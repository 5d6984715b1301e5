import { quote } from '../../errors.js';
import { childrenNotIn } from '../core/changed-children.js';
import { holds } from '../core/data.js';
import { type Body, eachChild, type Node } from '../core/node.js';
import { Source } from '../core/source.js';
import { refuse } from '../core/text-value.js';
import { parseTomlBody } from '../toml/toml-body.js';
import { Entry } from './entry.js';

/*
 * A flat script reads as tbattr, and any TOML or shell file can be edited with `as=tbattr`. Their other
 * readers are stricter: to them `title = my lab` is an error, and `port=a b` runs a command.
 */

interface OtherReader {
  readonly label: string;
  /** The format that writes for it. */
  readonly format: string;
  readonly pageNames: RegExp;
  /** The names that it takes. */
  readonly name: RegExp;
  /** Whether it reads an entry's value as it is meant. */
  takesValue(entry: Entry): boolean;
}

const deepestTomlValue = 16;

const toml: OtherReader = {
  label: 'TOML parsers',
  format: 'toml',
  pageNames: /\.toml$/i,
  name: /^(?:[\w-]+(?:\.[\w-]+)*|"[^"\\]*")$/,
  takesValue({ value, quotedValue }) {
    const source = new Source(`key = ${quotedValue}\n`, deepestTomlValue);
    const body = parseTomlBody(source, source.whole);
    // Without tbattr's quotes, the text is meant as TOML, such as a number or a list.
    return !body.broken && (value === quotedValue || holds(body.data(), { key: value }));
  },
};

const shell: OtherReader = {
  label: 'shells',
  format: 'env',
  pageNames: /(?:\.(?:sh|bash|env|board)|defconfig)$/i,
  name: /^(?:export +)?[A-Za-z_]\w*$/,
  takesValue: ({ quotedValue }) =>
    /^(?:[^\s"'\\$`;&|<>()~]*|"[^"\\$`]*"|'[^']*'|"""[^"\\$`]*""")(?:[ \t]+#.*)?$/.test(quotedValue),
};

/** Throws if an edit has brought a name or a value that the page's other readers would misread. */
export function checkForOtherReaders(pageName: string, text: string, before: Body, after: Body): void {
  const isScript = /^#!.*\b(?:ba|da|k|z)?sh\b/.test(text);
  const reader = isScript ? shell : [toml, shell].find(({ pageNames }) => pageNames.test(pageName));
  if (!reader) return;

  // What the page had already may stay, though the other reader does not take it.
  let earlier: { names: Set<string>; values: Set<string> } | undefined;
  const known = (): NonNullable<typeof earlier> => {
    const entries = earlier ? [] : [...eachChild(before.children)].filter((child) => child instanceof Entry);
    earlier ??= { names: new Set(entries.map((it) => it.name)), values: new Set(entries.map((it) => it.quotedValue)) };
    return earlier;
  };
  const replaced = new Set(childrenNotIn(before.children, after.children).map(spellingOf));
  for (const entry of childrenNotIn(after.children, before.children)) {
    if (!(entry instanceof Entry) || replaced.has(spellingOf(entry))) continue;
    const { name, value, quotedValue } = entry;
    if (!reader.name.test(name) && !known().names.has(name)) {
      throw refuse(`${pageName} is also read by ${reader.label}, which do not take the name ${quote(name)}.`);
    }
    if (!reader.takesValue(entry) && !known().values.has(quotedValue)) {
      throw refuse(
        `${pageName} is also read by ${reader.label}, which would misread the value ${quote(value)} of ` +
          `${quote(name)}. Set it with as=${reader.format}, which writes the quotes that it needs.`,
      );
    }
  }
}

const spellingOf = (node: Node): string => (node instanceof Entry ? `${node.name}=${node.quotedValue}` : '');
