import { quote } from '../../errors.js';
import type { ForeignSign } from '../core/format-definition.js';
import type { Body, Node } from '../core/node.js';
import type { Source } from '../core/source.js';
import type { Range } from '../core/splice.js';
import { hasMember } from '../flat/members.js';
import { type Clue, foreignNames, type NameClue, openings } from './foreign-clues.js';
import { Markup } from './markup.js';
import { delimitedHeader, type SampledLine, TextSample } from './text-sample.js';

/*
 * Any text that no other format claims is read as markup. This module tells when that reading is
 * probably wrong. How much evidence that takes depends on the page: little if its name is that of
 * another kind of file, and very much if it has wiki markup of its own.
 */

/** A file shows its kind early, so only this much of it is searched for a telling start. */
const headLength = 8192;

/** A line, and what it shows. */
interface Evidence extends Clue {
  readonly line: Range;
}

const samples = new WeakMap<Body, TextSample>();

/**
 * Why the content of a page or block, which `body` reads as markup, seems to be something else.
 * @param keys the names of the fields that an edit is about to write
 */
export function foreignSign(
  source: Source,
  node: Node,
  body: Body,
  keys: readonly string[] = [],
): ForeignSign | undefined {
  if (!(body instanceof Markup)) return undefined;
  const head = source.text.slice(node.content.start, Math.min(node.content.end, node.content.start + headLength));
  const name = node.kind === 'page' ? foreignNames.find(({ pattern }) => pattern.test(node.name)) : undefined;
  const signOfHead = signInHead(source, node, body, head);
  if (signOfHead) return signOfHead;

  // Only wiki pages have headings, blocks and tables. A definition proves less, being an INI comment too.
  const hasStructure = hasMember(body.children, 'section', 'block', 'table');
  if (hasStructure && name?.weight !== 'strong') return undefined;

  const sample = samples.get(body) ?? new TextSample(source, node.content, body.children);
  samples.set(body, sample);
  const isWikiPage = sample.opensAsRecord || sample.hasWikiProse;
  const isNameTelling =
    name?.weight === 'strong' ||
    (name?.weight === 'fair' && !sample.opensAsRecord) ||
    (name?.weight === 'weak' && !isWikiPage);

  let evidence: Evidence | undefined;
  if (hasStructure) evidence = evidenceBesideStructure(sample, body);
  else if (isNameTelling) evidence = evidenceForName(sample, name) ?? evidenceInPlainText(sample, keys);
  else if (isWikiPage) evidence = evidenceInWikiPage(sample, keys);
  else evidence = evidenceInPlainText(sample, keys);
  if (evidence) return signOf(source, evidence);

  const isNameEnough = isNameTelling && name.weight !== 'weak' && !hasStructure && sample.definitionCount === 0;
  return isNameEnough && sample.lines.length > 0 ? { description: `its name ${name.meaning}` } : undefined;
}

/** The signs that count whatever the page is named, and whatever follows them. */
function signInHead(source: Source, { content }: Node, body: Markup, head: string): ForeignSign | undefined {
  // A log from a serial console, pasted into a wiki page, may have NUL bytes as well.
  const opensWithMarkup = body.children[0]?.outer.start === content.start;
  if (head.includes('\0') && !opensWithMarkup) {
    const { line } = source.position(content.start + head.indexOf('\0'));
    return { description: `line ${line} holds a NUL byte, as a binary file does`, line };
  }
  const firstLine = source.lineAt(0);
  if (firstLine.next === source.text.length && source.slice(firstLine).includes('\r')) {
    return { description: 'line 1 is all there is, since its lines end in CR alone', line: 1 };
  }
  const opening = openings.find(({ pattern }) => pattern.test(head));
  return opening && signOf(source, { ...opening, line: source.lineAt(content.start) });
}

/** For a page with a telling name that has headings, blocks or tables, which may be a mere likeness. */
function evidenceBesideStructure({ lines, clues, proseCount }: TextSample, body: Markup): Evidence | undefined {
  const [first] = clues;
  if (!first) return undefined;
  const structure = body.children.find((child) => child.kind !== 'field') as Node;
  const opensPage = first === lines[0] && first.line.start < structure.outer.start;
  const isMostlyClues = clues.length >= 2 && clues.length > proseCount;
  return opensPage || isMostlyClues ? evidenceOf(first) : undefined;
}

/** For a page with a telling name, one line that agrees is enough. */
function evidenceForName({ clues, semicolonComment }: TextSample, name: NameClue): Evidence | undefined {
  if (clues[0]) return evidenceOf(clues[0]);
  if (!semicolonComment || name.weight !== 'strong') return undefined;
  return { line: semicolonComment, meaning: 'is a comment in a file of settings', readableAs: ['ini'] };
}

/** A wiki page may quote anything, so only what marks a file of settings from its start counts. */
function evidenceInWikiPage({ lines, hasSentence }: TextSample, keys: readonly string[]): Evidence | undefined {
  const [first, second] = lines;
  if (first?.clue?.kind === 'section' && second?.clue?.kind === 'assignment') return evidenceOf(first);

  const assignments = lines.filter(({ clue }) => clue?.kind === 'assignment');
  if (hasSentence || assignments.length * 2 < lines.length) return undefined;
  return evidenceOf(assignments.find(({ settingName }) => settingName && keys.includes(settingName)));
}

/** Where nothing speaks for markup, the clues are weighed against the prose. */
function evidenceInPlainText(sample: TextSample, keys: readonly string[]): Evidence | undefined {
  const { lines, clues, proseCount, definitionCount } = sample;
  const [first] = clues;
  if (first) {
    const opensText = first === lines[0];
    const opensSection = opensText && first.clue?.kind === 'section' && !lines[1]?.isProse;
    const lead = clues.length - proseCount - definitionCount;
    const isMostlyClues = lead > 0 || (lead === 0 && (opensText || !sample.hasSentence));
    if (opensSection || (isMostlyClues && clues.length >= (first.clue?.fewest ?? 1))) return evidenceOf(first);
  }

  const header = delimitedHeader(sample);
  if (header) return { line: header, meaning: 'is the header of a CSV or TSV file', readableAs: ['csv'] };

  // A new definition would leave the real setting as it is. Beside definitions, "name: value" is prose.
  const written = new Set(keys.map((key) => key.toLowerCase()));
  const setting = lines.find(
    ({ settingName, clue }) =>
      settingName !== undefined &&
      written.has(settingName.toLowerCase()) &&
      (definitionCount === 0 || clue?.kind === 'assignment'),
  );
  if (!setting) return undefined;
  const meaning = `already sets ${quote(setting.settingName ?? '')}`;
  return { line: setting.line, meaning, readableAs: setting.clue?.readableAs };
}

const evidenceOf = (sampled: SampledLine | undefined): Evidence | undefined =>
  sampled?.clue && { ...sampled.clue, line: sampled.line };

function signOf(source: Source, { line, meaning, readableAs }: Evidence): ForeignSign {
  const number = source.position(line.start).line;
  return { description: `line ${number}, ${quote(source.slice(line))}, ${meaning}`, line: number, readableAs };
}
