import fc from 'fast-check';
import { pick } from './pick.js';

/* Generated CSV, JSON Lines and JSON with comments. */

const cell = pick('x', 'two words', '1.10', '', ' padded ', '"q"', '"a,b;c"', '"say ""hi"""', '"1\n2"', "'=1", 'é😀');
const heading = pick('id', 'a', 'max temp', '"b"', '__proto__', 'é');

export const csv = (delimiters) =>
  fc.tuple(pick(...delimiters), fc.integer({ min: 1, max: 3 })).chain(([delimiter, width]) => {
    const line = (part) => fc.array(part, { minLength: width, maxLength: width }).map((cells) => cells.join(delimiter));
    const rows = fc.array(fc.oneof(line(cell), line(cell), line(cell), pick('')), { minLength: 1, maxLength: 4 });
    const title = width > 1 ? pick([], [], ['Stock list'], ['Stock list', '']) : pick([]);
    return fc.tuple(title, line(heading), rows).map((lines) => lines.flat().join('\n'));
  });

const jsonLine = pick(
  '{"id": 1, "a": "x"}',
  '{"id":2,"b":[1.50,{"a":null}]}',
  ' { "a": true } ',
  '[1, 2]',
  '"x"',
  '',
  '{"a":',
);
export const jsonLines = fc.array(jsonLine, { minLength: 1, maxLength: 5 }).map((lines) => lines.join('\n'));

const gap = pick(
  '',
  ' ',
  '\n  ',
  '\n  ',
  ' // note\n  ',
  ' /* aside */ ',
  '\n  // above\n  ',
  '\n\n  /* 1\n   2 */\n\n  ',
);
const collection = ([open, close], members) =>
  fc.tuple(members, fc.array(gap, { minLength: 7, maxLength: 7 }), fc.boolean()).map(([texts, gaps, endsWithComma]) => {
    const spaced = texts.map((text, index) => gaps[index] + text + (index === 1 ? gaps[5] : ''));
    return `${open}${spaced.join(',')}${endsWithComma && texts.length > 0 ? ',' : ''}${gaps[6]}${close}`;
  });
const commented = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 2 }, pick('1.50', 'true', '"x"', '"a // b"', '"/*,]"'), tie('list'), tie('record')),
  list: collection('[]', fc.array(tie('value'), { maxLength: 3 })),
  record: collection(
    '{}',
    fc
      .uniqueArray(fc.tuple(pick('"a"', '"b"', '"id"', '"é"'), pick(': ', ':', ': /* key */ '), tie('value')), {
        maxLength: 4,
        selector: ([key]) => key,
      })
      .map((members) => members.map((parts) => parts.join(''))),
  ),
}));
export const commentedJson = fc
  .tuple(pick('', '// top\n'), fc.oneof(commented.record, commented.list))
  .map((parts) => parts.join(''));
