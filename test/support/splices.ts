import fc from 'fast-check';
import { carryChunks } from '../../src/formats/core/chunks/chunk-cache.js';
import { applySplices } from '../../src/formats/core/splice.js';

/**
 * Generates changes that fit any text. Each is a function from a source to the changed one, which inherits its chunks.
 * @param pieces are written anywhere
 * @param lines are written at the start of a line
 */
export const changesOf = (pieces, lines) =>
  fc
    .record({
      at: fc.nat(),
      removes: fc.constantFrom(0, 0, 1, 3, 'line'),
      text: fc.constantFrom('', '', 'x', ...pieces, ...lines),
    })
    .map(({ at, removes, text }) => (source) => {
      const offset = at % (source.text.length + 1);
      const start = removes === 'line' || lines.includes(text) ? source.lineStart(offset) : offset;
      const end = removes === 'line' ? source.lineAt(start).next : Math.min(start + removes, source.text.length);
      const splices = [{ start, end, text }];
      const spliced = source.withText(applySplices(source.text, splices));
      carryChunks(source, spliced, splices);
      return spliced;
    });
