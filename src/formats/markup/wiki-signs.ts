import type { WikiSign } from '../core/format-definition.js';
import type { Line, Source } from '../core/source.js';
import { LineScanner } from '../flat/line-scanner.js';
import { isRowLine } from '../moin/cells.js';
import { Definition } from './definition.js';
import { readHeading } from './heading.js';

/**
 * The lines of a page that look like wiki markup, in page order. Each line is judged alone, so that a
 * format can pass over those that stand inside its own fences or strings.
 */
export function* wikiSigns(source: Source): Generator<WikiSign> {
  const { text } = source;

  // MoinMoin's indented definitions have look-alikes in many languages, so one counts only at the top.
  const top = source.lineAt(source.lineStart(Math.max(0, text.search(/\S/))));
  if (text.charAt(top.start) !== ';' && Definition.read(source, top)) yield { kind: 'definition', line: top };

  let lastCloser: number | undefined;
  for (const { start, parsed } of signScanner.read(source, source.whole)) {
    for (const { kind, level, offset } of parsed) {
      if (kind === 'block') lastCloser ??= lastClosingLine(source);
      if (kind !== 'block' || start + offset < (lastCloser as number)) {
        yield { kind, level, line: source.lineAt(start + offset) };
      }
    }
  }
}

const signScanner = new LineScanner((source, lines) => {
  const signs: (Omit<WikiSign, 'line'> & { readonly offset: number })[] = [];
  for (const { index: offset } of source.slice(lines).matchAll(/(?<![^\n])(?:[=;]|[ \t]*(?:\{\{\{|\|\|))/g)) {
    const line = source.lineAt(lines.start + offset);
    const heading = readHeading(source, line);
    if (heading) signs.push({ kind: 'heading', offset, level: heading.level });
    else if (isRowLine(source, line)) signs.push({ kind: 'table', offset });
    else if (opensBlock(source, line)) signs.push({ kind: 'block', offset });
    else if (source.text.charAt(line.start) === ';' && Definition.read(source, line)) {
      signs.push({ kind: 'definition', offset });
    }
  }
  return signs;
});

function opensBlock(source: Source, line: Line): boolean {
  const text = source.slice(source.trim(line));
  return text.startsWith('{{{') && !text.includes('}}}');
}

/** Where the last line starts that could close a block, or -1. Braces that are never closed are no block. */
function lastClosingLine(source: Source): number {
  let start = -1;
  if (!source.text.includes('}}}')) return start;
  for (const { index } of source.text.matchAll(/(?<![^\n])[ \t]*\}{3,}[ \t\r]*(?![^\n])/g)) start = index;
  return start;
}
