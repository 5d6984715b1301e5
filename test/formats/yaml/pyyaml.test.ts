import fc from 'fast-check';
import { LosslessNumber } from 'lossless-json';
import { describe, expect, test } from 'vitest';
import { stringifyJson } from '../../../src/formats/data-json.js';
import { applyEdits, move, patch, setData, update } from '../../support/edit.js';
import { hasPyYaml, readWithPyYaml } from '../../support/pyyaml.js';
import { anyData, Choices } from '../structured/documents.js';

const written = async (text, ...edits) => String(await applyEdits(text, edits, 'p.yaml'));

describe.runIf(hasPyYaml('the tests of what PyYAML reads'))('PyYAML reads what was written', () => {
  async function expectSame(pages, values) {
    const cases = pages.flatMap((page) => values.map((value) => [page, value]));
    const texts = await Promise.all(cases.map(([page, value]) => written(page, setData('#a', value))));
    for (const [at, reading] of readWithPyYaml(texts).entries()) {
      expect(reading, texts[at]).toEqual({ data: JSON.parse(stringifyJson({ a: cases[at][1] })) });
    }
  }

  test('numbers with an exponent', () => {
    const spellings = ['1e-05', '1e+16', '1.5e3', '1.0E10', '-2E3', '12e0'].map((it) => new LosslessNumber(it));
    return expectSame(['a: 1\n', '{a: 1}\n'], [...spellings, spellings, 1e21, 1e-7, -1.5e-9]);
  });

  test('strings that only look like the value that they replace', () =>
    expectSame(
      ['a: 2024-01-02\n', 'a: 1_000\n', 'a: no\n', 'a: x\n', 'a: !!timestamp 2024-01-02\n', 'a: !!binary eA==\n'],
      [
        '2024-13-45',
        '2023-02-29',
        '0000-01-01',
        '2024-01-02 25:00:00',
        '2024-01-02 10:61:00',
        '0x_',
        '0b_',
        '=',
        '<<',
        'abc',
      ],
    ));

  test('any data', () => {
    const samples = fc.sample(fc.array(fc.noBias(fc.nat(2519)), { minLength: 40, maxLength: 40 }), {
      seed: 1,
      numRuns: 200,
    });
    const values = samples.map((numbers) => anyData(new Choices(numbers)));
    return expectSame(['a: old\n', '{a: old}\n', 'a: |\n  old\n', "a: 'old'"], values);
  });

  test('a block scalar that comes to end a page keeps its last line break', async () => {
    const edits = [update('', { b: null }), move('#b', { before: 'a' })];
    const texts = await Promise.all(edits.map((edit) => written('a: |\n  x\nb: 1', edit)));
    expect(readWithPyYaml(texts).map(({ data }) => data.a)).toEqual(['x\n', 'x\n']);
  });

  test('a date stays a date, a copy has no second anchor, and an alias that gains a key still inherits', async () => {
    const texts = [
      await written('a: 2024-01-02\n', setData('#a', '2024-02-29')),
      await written('a: &a [&b 0644]\n', patch('', { op: 'copy', from: '/a', path: '/b' })),
      await written('a: &a {mode: 0644}\nb: *a\n', update('#b', { n: 1 })),
    ];
    expect(readWithPyYaml(texts).map(({ data }) => data)).toEqual([
      { a: 'datetime.date(2024, 2, 29)' },
      { a: [0o644], b: [0o644] },
      { a: { mode: 0o644 }, b: { mode: 0o644, n: 1 } },
    ]);
  });
});
