// Large pages in each format, all made of the same records.
import { statuses } from './data.mjs';

const boards = ['bbb', 'rpi4', 'minnow', 'ren1', 'qemu-arm'];

const recordOf = (n) => ({ id: `r${n}`, status: statuses[n % 4], board: boards[n % 5], ms: (n * 618_033) % 1_000_003 });
const fieldsOf = (n, print) => Object.entries(recordOf(n)).map(print).join('');
const cellsOf = (n, separator) => Object.values(recordOf(n)).join(separator);
const each = (count, print) => Array.from({ length: count }, (_, n) => print(n));

/** By title: the page's name, its number of records, its text, and the path of the `status` of record n. */
export const largePages = {
  'wiki table': {
    name: 'Table',
    count: 100_000,
    text: (count) => `||id||status||board||ms||\n${each(count, (n) => `||${cellsOf(n, '||')}||\n`).join('')}`,
    status: (n) => `id=r${n}/status`,
  },
  'wiki sections': {
    name: 'Sections',
    count: 20_000,
    text: (count) =>
      each(count, (n) => `== r${n} ==\n${fieldsOf(n, ([key, value]) => `; ${key}: ${value}\n`)}\n`).join(''),
    status: (n) => `r${n}/status`,
  },
  YAML: {
    name: 'records.yaml',
    count: 33_000,
    text: (count) => each(count, (n) => `r${n}:\n${fieldsOf(n, ([key, value]) => `  ${key}: ${value}\n`)}`).join(''),
    status: (n) => `r${n}/status`,
  },
  JSON: {
    name: 'records.json',
    count: 100_000,
    text: (count) => `[\n${each(count, (n) => `  ${JSON.stringify(recordOf(n))}`).join(',\n')}\n]\n`,
    status: (n) => `${n}/status`,
  },
  'JSON Lines': {
    name: 'records.jsonl',
    count: 100_000,
    text: (count) => each(count, (n) => `${JSON.stringify(recordOf(n))}\n`).join(''),
    status: (n) => `${n}/status`,
  },
  CSV: {
    name: 'records.csv',
    count: 100_000,
    text: (count) => `id,status,board,ms\n${each(count, (n) => `${cellsOf(n, ',')}\n`).join('')}`,
    status: (n) => `id=r${n}/status`,
  },
  TOML: {
    name: 'records.toml',
    count: 30_000,
    text: (count) =>
      each(count, (n) => `[r${n}]\n${fieldsOf(n, ([key, value]) => `${key} = ${JSON.stringify(value)}\n`)}\n`).join(''),
    status: (n) => `r${n}/status`,
  },
  INI: {
    name: 'records.ini',
    count: 30_000,
    text: (count) => each(count, (n) => `[r${n}]\n${fieldsOf(n, ([key, value]) => `${key} = ${value}\n`)}\n`).join(''),
    status: (n) => `r${n}/status`,
  },
  'shell settings': {
    name: 'records.env',
    count: 100_000,
    text: (count) => each(count, (n) => `STATUS_R${n}=${statuses[n % 4]}\n`).join(''),
    status: (n) => `STATUS_R${n}`,
  },
  'Markdown sections': {
    name: 'sections.md',
    count: 20_000,
    text: (count) =>
      each(count, (n) => `## r${n}\n\n${fieldsOf(n, ([key, value]) => `${key}:: ${value}\n`)}\n`).join(''),
    status: (n) => `r${n}/status`,
  },
  'Markdown table': {
    name: 'table.md',
    count: 100_000,
    text: (count) =>
      `| id | status | board | ms |\n| - | - | - | - |\n${each(count, (n) => `| ${cellsOf(n, ' | ')} |\n`).join('')}`,
    status: (n) => `id=r${n}/status`,
  },
};

/** The pages whose titles hold some text, in any case. */
export const largePagesLike = (text = '') =>
  Object.entries(largePages).filter(([title]) => title.toLowerCase().includes(text.toLowerCase()));
