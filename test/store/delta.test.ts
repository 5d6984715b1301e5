import fc from 'fast-check';
import { expect, it } from 'vitest';
import { finish } from '../../src/formats/core/chunks/steps.js';
import { applyDeltas } from '../../src/store/history/apply-deltas.js';
import { makeDelta } from '../../src/store/history/make-delta.js';
import { tableOf } from './pages.js';

const deltaOf = (before: Buffer, after: Buffer) => finish(makeDelta(before, after, Number.POSITIVE_INFINITY)) as Buffer;

const starts = fc.oneof(
  fc.uint8Array({ maxLength: 300 }).map((bytes) => Buffer.from(bytes)),
  fc.nat(400).map((rows) => Buffer.from(tableOf(rows))),
  fc.nat(20_000).map((length) => Buffer.alloc(length, 'ab')),
);
const edits = fc.record({ at: fc.nat(), cut: fc.nat(200), added: fc.string(), from: fc.nat(), copied: fc.nat(300) });

it('gives back any series of edits exactly', () => {
  const property = fc.property(starts, fc.array(fc.array(edits, { maxLength: 4 })), (start, rounds) => {
    let text = start;
    const deltas = rounds.map((round) => {
      const before = text;
      for (const { at, cut, added, from, copied } of round) {
        const [place, source] = [at % (text.length + 1), from % (text.length + 1)];
        const middle = [Buffer.from(added), text.subarray(source, source + copied)];
        text = Buffer.concat([text.subarray(0, place), ...middle, text.subarray(place + cut)]);
      }
      return deltaOf(before, text);
    });
    return applyDeltas(start, deltas).equals(text);
  });
  fc.assert(property, { seed: 1, numRuns: 400 });
});

const table = tableOf(20_000);

it.each([
  ['one cell', table.replace('id9000 ', 'done ')],
  ['two cells far apart', table.replace('id3 ', 'longer than it was ').replace('id19990 ', '')],
  ['half of the page moved', table.slice(500_001) + table.slice(0, 500_001)],
  ['a long run removed, and a cell', (table.slice(0, 1000) + table.slice(700_000)).replace('id19990 ', 'x')],
])('stays small for %s', (_, edited) => {
  const [before, after] = [Buffer.from(table), Buffer.from(edited)];
  const delta = deltaOf(before, after);
  expect(delta.length).toBeLessThan(300);
  expect(applyDeltas(before, [delta]).equals(after)).toBe(true);
});

it('gives up past the size that it is allowed', () => {
  expect(finish(makeDelta(Buffer.from(table), Buffer.from(table.toUpperCase()), 10_000))).toBeUndefined();
});

it('refuses a delta that was made for a longer text', () => {
  const delta = deltaOf(Buffer.from('a long text'), Buffer.from('a long text!'));
  expect(() => applyDeltas(Buffer.from('a'), [delta])).toThrow(/reaches past/);
});
