import { quote } from '../../errors.js';
import type { ForeignSign } from '../core/format-definition.js';
import type { Body, Node } from '../core/node.js';
import type { Line, Source } from '../core/source.js';
import type { Range } from '../core/splice.js';
import { Markup } from './body.js';
import { Definition } from './definition.js';
import { type Clue, foreignNames, type LineClue, lineClues, openings, sourceCodeName } from './foreign-clues.js';

/* Any text that no other format claims is read as markup. This module tells when that reading is probably wrong. */

/** A file shows its kind early, so only this much of it is weighed. */
const mostLines = 200;
const mostCharactersOfLine = 1000;
const mostCharactersOfHead = 8192;

interface TextLine {
  readonly line: Line;
  readonly text: string;
}

const known = new WeakMap<Body, ForeignSign | undefined>();

/** Why the content of a page or block, which `body` reads as markup, seems to be something else. */
export function foreignSign(source: Source, node: Node, body: Body): ForeignSign | undefined {
  if (!(body instanceof Markup)) return undefined;
  if (!known.has(body)) known.set(body, findSign(source, node, body));
  return known.get(body);
}

function findSign(source: Source, { kind, name, content }: Node, { children }: Markup): ForeignSign | undefined {
  const signAt = (line: Range, { meaning, readableAs }: Clue): ForeignSign => {
    const number = source.position(line.start).line;
    return { description: `line ${number}, ${quote(source.slice(line))}, ${meaning}`, line: number, readableAs };
  };

  const head = source.text.slice(content.start, Math.min(content.end, content.start + mostCharactersOfHead));
  if (head.includes('\0')) {
    const { line } = source.position(content.start + head.indexOf('\0'));
    return { description: `line ${line} holds a NUL byte, as a binary file does`, line };
  }
  if (head.includes('\r') && !source.text.includes('\n'))
    return { description: 'line 1 is all there is, since its lines end in CR alone', line: 1 };
  const opening = openings.find(({ pattern }) => pattern.test(head));
  if (opening) return signAt(source.lineAt(content.start), opening);
  // Only wiki pages have headings, blocks and tables. A definition proves less: it is an INI comment as well.
  if (children.some((child) => child.kind !== 'field')) return undefined;

  const { lines, definitions } = sample(source, content);
  const [first, second] = lines;
  if (!first) return undefined;
  const { clues, prose } = weigh(lines);
  const [clue] = clues;
  const isOpenedByClue = clue?.line === first.line;
  const isSectioned = isOpenedByClue && clue.opensFile && (!second || !isProse(second.text));
  const against = prose + definitions;
  const isMostlyClues = clues.length > against || (clues.length === against && isOpenedByClue);
  const named = kind === 'page' ? foreignNames.find(({ pattern }) => pattern.test(name)) : undefined;
  const isNameBorneOut = named !== undefined || (kind === 'page' && sourceCodeName.test(name));
  if (clue && (isSectioned || isNameBorneOut || (isMostlyClues && clues.length >= (clue.fewest ?? 1))))
    return signAt(clue.line, clue);

  const header = delimitedHeader(source, lines, definitions);
  if (header) return signAt(header, { meaning: 'is the header of a CSV or TSV file' });
  return named && definitions === 0 ? { description: `its name ${named.meaning}` } : undefined;
}

/** The first lines that are not blank, comments or conflict markers, and the number of `;` definitions among them. */
function sample(source: Source, range: Range): { lines: TextLine[]; definitions: number } {
  const lines: TextLine[] = [];
  let definitions = 0;
  for (const line of source.lines(range)) {
    const text = source.slice(line).slice(0, mostCharactersOfLine).trimEnd();
    if (text.startsWith(';') && Definition.read(source, line)) definitions += 1;
    if (!/^\s*(?:$|#(?!include\b|define\b)|;|\/\/)|^[<=>|]{7}/.test(text)) lines.push({ line, text });
    if (lines.length === mostLines) break;
  }
  return { lines, definitions };
}

const clueIn = (text: string): LineClue | undefined => lineClues.find(({ pattern }) => pattern.test(text));

/** One bare word is a flag in a file of settings as often as it is prose. */
const isProse = (text: string): boolean => !clueIn(text) && !/^\s*[\w./-]+$/.test(text);

/** Sorts lines into clues and prose. An indented line under a clue goes on with it, and counts as neither. */
function weigh(lines: readonly TextLine[]): { clues: (LineClue & { line: Line })[]; prose: number } {
  const clues: (LineClue & { line: Line })[] = [];
  let prose = 0;
  let isUnderClue = false;
  for (const { line, text } of lines) {
    const clue = clueIn(text);
    if (clue) {
      clues.push({ ...clue, line });
      isUnderClue = true;
    } else if (isProse(text) && !(isUnderClue && /^\s+(?![\s*]|\d+\. )/.test(text))) {
      prose += 1;
      isUnderClue = false;
    }
  }
  return { clues, prose };
}

/** A line of short names, perhaps under a title, such that most lines after it have as many cells. */
function delimitedHeader(source: Source, lines: readonly TextLine[], definitions: number): Line | undefined {
  const isName = (cell: string): boolean => /^\s*(?:\S+(?: \S+){0,3})?\s*$/.test(cell) && !/[.!?。]$/.test(cell);
  const rows = lines.map(({ line }) => source.slice(line).slice(0, mostCharactersOfLine));
  for (const [at, { line }] of lines.slice(0, 3).entries()) {
    // A quoted cell may hold delimiters and line ends.
    const text = rows.slice(at).join('\n');
    const [header = '', ...rest] = text.replace(/"[^"]*"/g, 'q').split('\n');
    for (const delimiter of [',', ';', '\t']) {
      const names = header.split(delimiter);
      if (names.filter((name) => name.trim()).length < 2 || !names.every(isName)) continue;
      const alike = rest.filter((row) => row.split(delimiter).length === names.length).length;
      // Prose has a space after its commas, so such a file needs more rows or columns to be believed.
      const fewest = header.includes(`${delimiter} `) ? (names.length > 2 ? 2 : 3) : 1;
      if (alike >= fewest && alike * 2 >= rest.length + definitions) return line;
    }
  }
  return undefined;
}
