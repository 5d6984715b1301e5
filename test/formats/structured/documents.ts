import { LosslessNumber } from 'lossless-json';
import { type Data, type DataRecord, isRecord, setKey } from '../../../src/formats/core/data.js';

/**
 * Makes choices from a list of numbers, which fast-check draws and shrinks. Past its end, every choice is the first.
 */
export class Choices {
  #at = 0;
  #serial = 0;
  constructor(private readonly numbers: readonly number[]) {}

  below = (count: number) => (this.numbers[this.#at++] ?? 0) % count;
  oneIn = (count: number) => this.below(count) === count - 1;
  pick = <T>(...options: T[]) => options[this.below(options.length)] as T;
  some = <T>(least: number, most: number, make: () => T) =>
    Array.from({ length: least + this.below(most - least + 1) }, make);
  serial = () => this.#serial++;
}

const strings = [
  ...['x', 'two words', '', ' padded ', '$& $1', 'true', 'yes', '~', '1.10', '00501', '1:30', '2024-01-02', '.inf'],
  ...['k: v', 'a #b', '#c', '- x', '-', '---', '[a]', 'a, b', '{', '*x', '&x', '!x', '|', "it's", '"q"', 'a\\b', 'a:'],
  ...['a\nb', 'a\nb\n', 'a\n\nb\n\n', '\na', ' a\nb', 'a\n  b\nc', 'a\n \n', '\n', 'a\n# b\n', 'x\n}}}\ny', 'a\tb'],
  ...['a\r\nb', 'é😀', '\u0085\u2028', '\0', '\ud800', '__proto__', '<<', '? x', 'http://h/a?b'],
];

export const anyName = (c: Choices) => (c.oneIn(2) ? c.pick(...strings) : `n${c.serial()}`);

export function anyData(c: Choices, depth = 2): Data {
  const kind = c.below(depth > 0 ? 6 : 4);
  if (kind === 0) return c.pick<Data>(7, -1.5, 1e21, null, true, new LosslessNumber('9007199254740993'));
  if (kind < 4) return c.pick(...strings);
  const values = c.some(0, 3, () => anyData(c, depth - 1));
  return kind === 4 ? values : Object.fromEntries(values.map((value) => [anyName(c), value]));
}

/** The data with some members changed, dropped or added, at any depth. */
export function mutated(c: Choices, data: Data): Data {
  if (c.oneIn(8) || !(Array.isArray(data) || isRecord(data))) return anyData(c);
  const entries = Object.entries(data).flatMap(([key, value]): [string, Data][] => [
    ...(c.oneIn(6) ? [[anyName(c), anyData(c)] as [string, Data]] : []),
    ...(c.oneIn(4) ? [] : [[key, c.oneIn(3) ? mutated(c, value) : value] as [string, Data]]),
  ]);
  if (c.oneIn(4)) entries.push([anyName(c), anyData(c)]);
  if (Array.isArray(data)) return entries.map(([, value]) => value);
  const record: DataRecord = {};
  for (const [key, value] of entries) setKey(record, key, value);
  return record;
}

const asSaved = (c: Choices, text: string) => (text + c.pick('\n', '', '\n\n')).replaceAll('\n', c.pick('\n', '\r\n'));

export function jsonDocument(c: Choices): string {
  const step = c.pick('  ', '\t', '    ', '');
  const value = (depth: number, indent: string): string => {
    const kind = c.below(depth === 3 ? 2 : depth > 0 ? 4 : 1) + (depth === 3 ? 2 : 0);
    if (kind < 2) return c.pick('1', '1.50', '-0', '1E3', 'null', '"\\u00e9\\/"', '"a\\\\"', '"],\\"{:"', '[ ]');
    const [open, comma, close] = c.pick(
      [`\n${indent}${step}`, `,\n${indent}${step}`, `\n${indent}`],
      ['', ', ', ''],
      ['', ',', ''],
      [' ', `\n${indent}, `, ' '],
    );
    const key = () => (kind === 2 ? `"k${c.serial()}"${c.pick(': ', ':', ' : ')}` : '');
    const members = c.some(0, 4, () => key() + value(depth - 1, indent + step)).join(comma);
    return kind === 2 ? `{${open}${members}${close}}` : `[${open}${members}${close}]`;
  };
  const indent = c.pick('', '  ');
  return asSaved(c, indent + value(3, indent));
}

/** Every comment is `# c`, and every tag of its own `!T`, with a number of its own. */
export function yamlDocument(c: Choices): string {
  const pad = (width: number) => ' '.repeat(width);
  const comment = () => (c.oneIn(4) ? `${c.pick(' ', '   ')}# c${c.serial()};` : c.oneIn(20) ? ' ' : '');
  const between = (column: number) =>
    c.oneIn(4) ? c.pick('\n', `\n${pad(c.pick(column, 0))}# c${c.serial()};`, `\n${pad(column)}`) : '';
  const props = () => (c.oneIn(8) ? c.pick(` &a${c.serial()}`, ` !T${c.serial()}`) : '');
  const key = () => c.pick('k%', 'k%', "'k %'", '"k%"', '1%').replace('%', String(c.serial()));
  const word = () =>
    c.pick(
      'x',
      '0x1F',
      '1.50',
      "'it''s'",
      '"a\\tb"',
      'a b',
      '~',
      'no',
      '!!str 5',
      '2024-01-02',
      '0644',
      `!T${c.serial()} x`,
    );

  const flow = (depth: number, column: number): string => {
    const [keyed, tall] = [c.oneIn(2), c.oneIn(3)];
    const value = () => (depth > 0 && c.oneIn(3) ? flow(depth - 1, column + 2) : word());
    const member = () => (keyed || c.oneIn(10) ? `${key()}${keyed && c.oneIn(10) ? '' : `: ${value()}`}` : value());
    const gap = () => (tall && !c.oneIn(5) ? `${comment()}\n${pad(column + 2)}` : c.pick(' ', ''));
    const members = c
      .some(0, 3, member)
      .map((it, at, all) => it + (at < all.length - 1 || c.oneIn(5) ? ',' : '') + gap());
    return `${keyed ? '{' : '['}${gap()}${members.join('')}${keyed ? '}' : ']'}`;
  };

  /** What follows a colon or dash that is at `column`. */
  const value = (depth: number, column: number, afterDash: boolean): string => {
    const inner = column + c.pick(2, 4, 1);
    const below = `\n${pad(inner)}`;
    switch (c.below(depth > 0 ? 10 : 6)) {
      case 0:
      case 1:
        return ` ${word()}${comment()}`;
      case 2:
        return props() + comment();
      case 3:
        return `${props()} ${flow(1, column)}${comment()}`;
      case 4: {
        const header = c.pick('|', '>', '|-', '>-', '|+', `|${inner - column}`);
        return `${props()} ${header}${comment()}${below}one${c.pick('', `\n${below}two`, `${below} # in${below}z`)}`;
      }
      case 5:
        return c.pick(` one${below}two`, ` "one${below}two"`, `${comment()}${below}${word()}`) + comment();
      default: {
        const isList = c.oneIn(2);
        if (afterDash && !c.oneIn(4)) {
          const gap = c.pick(1, 1, 3);
          return pad(gap) + block(depth - 1, column + 1 + gap, isList);
        }
        const at = isList && !afterDash && c.oneIn(2) ? column : inner;
        return `${props()}${comment()}${between(at)}\n${pad(at)}${block(depth - 1, at, isList)}`;
      }
    }
  };

  const block = (depth: number, column: number, isList: boolean): string => {
    const opener = () => (isList ? '-' : c.oneIn(20) ? `? ${key()}\n${pad(column)}:` : `${key()}:`);
    const members = c.some(1, 3, () => opener() + value(depth, column, isList) + between(column));
    return members.join(`\n${pad(column)}`);
  };

  const column = c.pick(0, 0, 2);
  const root = c.oneIn(10) ? c.pick(flow(2, column), word(), '') + comment() : block(3, column, c.oneIn(3));
  const start = c.pick('', '', `# c${c.serial()};\n`, '---\n', '%YAML 1.2\n---\n');
  return asSaved(c, start + pad(column) + root + c.pick('', '', '\n...'));
}

/** The comments and tags that `yamlDocument` has put in a text. */
export const marksIn = (text: string): string[] => text.match(/# c\d+;|!T\d+/g) ?? [];
