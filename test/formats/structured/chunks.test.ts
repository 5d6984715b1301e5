import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Source } from '../../../src/formats/core/source.js';
import { parseJsonBody } from '../../../src/formats/json/json-body.js';
import { isJoined } from '../../../src/formats/structured/joined-list.js';
import { parseTomlInChunks } from '../../../src/formats/toml/chunks/join-toml-chunks.js';
import { parseToml } from '../../../src/formats/toml/read/parse-toml.js';
import { tomlDataOf } from '../../../src/formats/toml/read/tree.js';
import { parseYamlInChunks } from '../../../src/formats/yaml/chunks/join-yaml-chunks.js';
import { parseYaml } from '../../../src/formats/yaml/read/parse-yaml.js';
import { dataOf } from '../../../src/formats/yaml/syntax/tree.js';
import { tomlText } from '../../support/generators/toml.js';
import { runs } from '../../support/properties.js';
import { changesOf } from '../../support/splices.js';
import { Choices, jsonDocument, yamlDocument } from './documents.js';
import { childrenOf } from './edits.js';

/* With chunks of a few characters, a short text is cut at nearly every place where a long one could be. */

const rangeOf = (range) => range && [range.start, range.end];

function yamlTree(value) {
  const { start, end, style, shape, slot, after, opener, anchor, tag, scalar } = value;
  const members = value.members.map((member) => ({ ...member, value: yamlTree(member.value) }));
  return { start, end, style, shape, slot, after, opener, anchor, tag, scalar, members, target: rangeOf(value.target) };
}

function tomlTree(value) {
  const entry = (it) =>
    it && { ...it, container: rangeOf(it.container.text), at: it.container.contained[it.index] === it };
  const { form, name, depth, text, scalar, positions, isDotted } = value;
  return {
    ...{
      form,
      name,
      depth,
      text,
      scalar,
      isDotted,
      positions: positions && value.members.map((member) => positions.get(member.name)),
    },
    ...{ header: entry(value.header), lastPair: entry(value.lastPair) },
    ...{ entries: value.entries.map(entry), contained: value.contained.map(entry) },
    members: value.members.map((member) => ({ ...tomlTree(member), knowsParent: member.parent === value })),
  };
}

function jsonTree(body) {
  const children = childrenOf(body).map(({ name, outer, content, body: inner }, index) => {
    const isFound = body.children.indexesNamed?.(name).includes(index) ?? true;
    return { name, outer, content, isFound, body: jsonTree(inner) };
  });
  return { shape: body.shape, problems: body.problems, data: body.data(), children };
}

/** Headers and dotted keys of few names, which often clash or reopen a table. */
function tomlOfFewNames(c) {
  const path = () => c.some(1, 3, () => c.pick('a', 'b', '"c.d"', `k${c.serial()}`)).join('.');
  const value = () => c.pick('1', '"x"', '[1,\n[2]\n]', '{ x = 1, y.z = [] }', '"""\n[a]\nb = 1\n"""', '{ x = 1, }');
  const pair = () => `${c.oneIn(3) ? path() : `p${c.serial()}`} = ${value()}`;
  const line = () =>
    c.pick(
      pair,
      pair,
      pair,
      () => `[${path()}]`,
      () => `[[${c.pick('r', 'r.s', path())}]]`,
      () => '# c',
    )();
  return `${c.some(2, 10, line).join('\n')}\n`;
}

/** Records that share their values through a few anchors, which are defined again and again. */
function yamlWithAliases(c) {
  const anchor = () => c.pick('x', 'y');
  const field = () =>
    c.pick(`<<: *${anchor()}`, `v: *${anchor()}`, `w: &${anchor()} {n: ${c.serial()}}`, `<<:\n  - *x\n  - *y`, 'n: 1');
  const record = () => `k${c.serial()}:${c.oneIn(4) ? ' &z' : ''}\n  ${c.some(1, 3, field).join('\n  ')}\n`;
  const member = () => (c.oneIn(8) ? c.pick('<<: *x\n', `z${c.serial()}: *z\n`) : record());
  return `x: &x {n: 0}\ny: &y\n  m: 0\nz: &z 0\n${c.some(1, 4, member).join('')}`;
}

const choices = fc.array(fc.nat(1000), { minLength: 300, maxLength: 300 }).map((numbers) => () => new Choices(numbers));
const drawn = (make) => choices.map((start) => make(start()));

const formats = {
  YAML: {
    texts: fc.oneof(
      drawn((c) => c.some(1, 2, () => yamlDocument(c).replace(/^%YAML 1.2\r?\n|^\.\.\./gm, '')).join('\n---\n')),
      drawn(yamlWithAliases),
    ),
    pieces: [
      '\n',
      ' ',
      '  ',
      '- ',
      'k: ',
      ': ',
      '? ',
      '"',
      "'",
      '[',
      ']',
      '|',
      '# ',
      '&x ',
      '*x',
      '!t ',
      '---\n',
      '\t',
      '\r',
    ],
    lines: ['k: 1\n', '  k: 1\n', '- 1\n', '  - k:\n', '<<: {m: 1}\n', '&x\n', '...\n', '   # c\n', 'x\n', ': v\n'],
    inChunks: parseYamlInChunks,
    whole: parseYaml,
    isCut: (parsed) => parsed.root && (isJoined(parsed.root.members) || parsed.root.unmoved),
    tree: ({ root, layout, problems, anchored, hasAliases, ...fault }) =>
      root ? [yamlTree(root), dataOf(root), layout, problems, anchored.map(({ start }) => start), hasAliases] : fault,
  },
  TOML: {
    texts: fc.oneof(tomlText, drawn(tomlOfFewNames)),
    pieces: ['\n', ' ', '[', ']', '"', '"""', '.', 'a.', '=', '#', ',', '{', '}', '\r'],
    lines: [
      '[a]\n',
      '[[a]]\n',
      '[a.b]\n',
      '[[r]]\n',
      '[r.s]\n',
      'a = 1\n',
      'a.b = 1\n',
      'b.x = 1\n',
      's = {}\n',
      '# c\n',
    ],
    inChunks: parseTomlInChunks,
    whole: parseToml,
    isCut: (parsed) => parsed.root && isJoined(parsed.root.members),
    tree: ({ root, version, comments, ...fault }) =>
      root ? [tomlTree(root), tomlDataOf(root), version, [...comments]] : fault,
  },
  JSON: {
    texts: drawn(jsonDocument),
    pieces: ['\n', ' ', ',', '1', ',1', '[', ']', '{', '}', '"', '\\', '"k":', '],[', '},{', ',"k0":1.0', '[[[[[['],
    lines: ['1,', '"k":{},'],
    inChunks: parseJsonBody,
    whole: (source, range) => parseJsonBody(source, range, Infinity),
    isCut: (body) => body.children.groups,
    tree: jsonTree,
  },
};

describe.each(Object.entries(formats))('%s', (_name, { texts, pieces, lines, inChunks, whole, isCut, tree }) => {
  const change = changesOf(pieces, [...lines, ...lines]);

  test('a text that is read in chunks, and after each of a chain of splices, reads as it does whole', () => {
    let cutCount = 0;
    const chunkLengths = fc.constantFrom(1, 4, 12);
    const nestings = fc.constantFrom(200, 200, 200, 4, 6);
    const property = fc.property(
      texts,
      fc.array(change, { maxLength: 8 }),
      chunkLengths,
      nestings,
      (text, changes, chunkLength, nesting) => {
        const compare = (source) => {
          const parsed = inChunks(source, source.whole, chunkLength);
          const expected = whole(new Source(source.text, nesting), source.whole);
          expect(tree(parsed), JSON.stringify(source.text)).toEqual(tree(expected));
          if (isCut(parsed)) cutCount += 1;
          return !expected.code && !expected.broken;
        };
        let source = new Source(text, nesting);
        compare(source);
        for (const makeChange of changes) {
          const spliced = makeChange(source);
          if (compare(spliced)) source = spliced;
        }
      },
    );
    fc.assert(property, { ...runs, endOnFailure: true });
    expect(cutCount).toBeGreaterThan(runs.numRuns / 3);
  }, 120_000);
});
