import fc from 'fast-check';
import { expect, test } from 'vitest';
import { childResource, parseResource, printResource } from '../../src/resource/resource.js';
import { nameOf } from '../../src/resource/segment.js';

const readings = (text, from) => [...parseResource(text, from)].map(printResource);

test('a path has names, positions, keys and kinds', () => {
  expect([...parseResource('a/b.json#section:I~2FO/0/id=x=y/007')]).toEqual([
    {
      page: 'a/b.json',
      path: [
        { kind: 'section', type: 'name', name: 'I/O' },
        { type: 'position', index: 0 },
        { type: 'key', column: 'id', value: 'x=y' },
        { type: 'name', name: '007' },
      ],
    },
  ]);
});

test.each([
  ['Lab', ['Lab']],
  ['Lab:Data#', ['Lab:Data']],
  ['lab:bbb:Data/0', ['lab:bbb:Data/0', 'lab:bbb#Data/0', 'lab#bbb~3AData/0']],
  ['Lab#~user/~41', ['Lab#~user/~41']],
  ['#Data', ['Here#Data']],
  ['#:Data', ['Here#Data']],
  [':Data', ['Here#Data']],
  ['#block:Data', ['Here#block:Data']],
  ['#Lab:Data', ['Lab#Data', 'Here#Lab~3AData']],
])('%s reads as %j', (text, expected) => expect(readings(text, 'Here')).toEqual(expected));

test('an empty step is refused', () => expect(() => readings('Lab#Data/')).toThrow(/empty step/));

test('a relative form needs a page', () => expect(() => readings('#Data')).toThrow(/names no page/));

test('any name survives printing and parsing', () => {
  const name = fc.array(fc.constantFrom(...'~/#=:. a0', '2F', '7E', 'row')).map((parts) => parts.join(''));
  const survives = (page, outer, inner) => {
    const [resource] = parseResource(
      childResource(childResource(printResource({ page: `p${page}`, path: [] }), outer), inner),
    );
    expect([resource.page, ...resource.path.map(nameOf)]).toEqual([`p${page}`, outer, inner]);
  };
  fc.assert(fc.property(name, name, name, survives), { seed: 1, numRuns: 1000 });
});
