import { describe, expect, test } from 'vitest';
import { add, expectEditOf, move, parse, patch, remove, setData, update } from '../support/edit.js';
import { makeWiki } from '../support/wiki.js';

const moveOp = (from, path) => ({ op: 'move', from, path });
const copyOp = (from, path) => ({ op: 'copy', from, path });
const removeOp = (path) => ({ op: 'remove', path });
const addOp = (path, value) => ({ op: 'add', path, value });

/** Each case is also made with CRLF line ends, and without the final newline. A pattern stands for a refusal. */
const cases = (page, title, list) =>
  describe(title, () =>
    test.each(list)('%s', async (_title, text, edit, result) => {
      const made = typeof edit === 'function' ? setData('', edit(parse(text, page).root.body.data())) : edit;
      if (result instanceof RegExp)
        return expectEditOf(page, text, made).toBeRefused(result, expect.stringMatching(/unrepresentable|invalid/));
      for (const saved of [(it) => it, (it) => it.replaceAll('\n', '\r\n'), (it) => it.slice(0, -1)]) {
        await expectEditOf(page, saved(text), made).toGive(saved(result));
      }
    }),
  );

const a = '- name: a # about a\n  mode: 0644\n  pw: !secret one\n';
const b = '- name: b # about b\n  mode: 0600\n  image: {{ tag }}\n';
const c = '- name: c\n  mode: 0755\n';

cases('p.yaml', 'a JSON Patch of YAML', [
  ['moves a row', a + b, patch('', moveOp('/0', '/1')), b + a],
  ['copies a row', a + b, patch('', copyOp('/1', '/0')), b + a + b],
  ['removes a row and edits the next', a + c, patch('', removeOp('/0'), addOp('/0/pw', 'x')), `${c}  pw: x\n`],
  [
    'adds a row in place of one that it removes',
    a + b,
    patch('', removeOp('/0'), addOp('/0', { pw: 'x' })),
    `- pw: x\n${b}`,
  ],
  [
    'edits a row that it has moved',
    a + b,
    patch('', moveOp('/0', '/-'), addOp('/1/pw', 'two')),
    b + a.replace('one', 'two'),
  ],
  ['tells equal rows apart', '- !A x\n- !B x\n', patch('', moveOp('/0', '/1')), '- !B x\n- !A x\n'],
  ['removes the very one of equal rows', '- !A x\n- !B x\n', patch('', removeOp('/0')), '- !B x\n'],
  [
    'renames a key where it stands',
    "'a': !T 0644 # c\nb: 1\n",
    patch('', moveOp('/a', '/z')),
    "'z': !T 0644 # c\nb: 1\n",
  ],
  ['moves onto a key', 'a: 0644 # a\nb: !T x # b\nc: 1\n', patch('', moveOp('/a', '/b')), 'b: 0644 # a\nc: 1\n'],
  [
    'moves a key into a list',
    'a:\n  m: 0644 # c\nl:\n- x\n',
    patch('', moveOp('/a', '/l/0')),
    'l:\n- m: 0644 # c\n- x\n',
  ],
  [
    'moves a row under a key',
    'l:\n  - m: 0644 # c\n    n: 1\n',
    patch('', moveOp('/l/0', '/a')),
    'l: []\na:\n  m: 0644 # c\n  n: 1\n',
  ],
  [
    'moves into a record that it adds',
    'a: !T 0644 # c\n',
    patch('', addOp('/n', {}), moveOp('/a', '/n/a')),
    'n:\n  a: !T 0644 # c\n',
  ],
  ['moves a value to the top', 'a:\n  m: 0644 # c\nb: 1\n', patch('', moveOp('/a', '')), 'm: 0644 # c\n'],
  [
    'copies the whole into itself',
    'm: 0644 # c\n',
    patch('', copyOp('', '/old')),
    'm: 0644 # c\nold:\n  m: 0644 # c\n',
  ],
  [
    'moves into brackets',
    'a:\n  m: 0644\n  r: !Ref x, y\nl: [1]\n',
    patch('', moveOp('/a', '/l/-')),
    'l: [1, {m: 0644, r: !Ref "x, y"}]\n',
  ],
  [
    'moves out of brackets',
    'l: [\n  0644, # c\n  2\n]\n',
    patch('', moveOp('/l/0', '/a')),
    'l: [\n  2\n]\na: 0644 # c\n',
  ],
  [
    'copies without the anchor',
    'a: &x 0644\nb: *x\n',
    patch('', copyOp('/a', '/c'), copyOp('/b', '/d')),
    'a: &x 0644\nb: *x\nc: 0644\nd: *x\n',
  ],
  [
    'copies an inherited key',
    'a: &x\n  m: 0644\nb: *x\n',
    patch('', copyOp('/b/m', '/c')),
    'a: &x\n  m: 0644\nb: *x\nc: 0644\n',
  ],
  [
    'moves a document',
    'a: 0644\n---\n# b\nb: !T x\n',
    patch('', moveOp('/1', '/0')),
    '---\n# b\nb: !T x\n---\na: 0644\n',
  ],
  ['does not drop a comment at brackets', 'a: 1 # c\nl: [1]\n', patch('', moveOp('/a', '/l/0')), /lose its comments/],
  ['does not put an alias above its anchor', '- &x {a: 1}\n- *x\n', patch('', moveOp('/1', '/0')), /no anchor above/],
  ['does not swap anchors of one name', 'l:\n- &x 1\n- &x 2\nm: *x\n', patch('#l', moveOp('/1', '/0')), /"&x"/],
]);

cases('p.yaml', 'a YAML list that is sent back', [
  ['in another order', a + b + c, (rows) => rows.reverse(), c + b + a],
  [
    'in another order and edited',
    a + b,
    ([x, y]) => [
      { ...y, mode: 1 },
      { ...x, pw: 'two' },
    ],
    b.replace('0600', '1') + a.replace('one', 'two'),
  ],
  ['without a row, and with the next edited', a + c, ([, y]) => [{ ...y, pw: 'x' }], `${c}  pw: x\n`],
  [
    'without a row, and with a new one elsewhere',
    a + c,
    ([, y]) => [y, { name: 'd', pw: 'x' }],
    `${c}- name: d\n  pw: x\n`,
  ],
  ['with a row renamed', a + b, ([x, y]) => [{ ...x, name: 'z' }, y], a.replace('name: a', 'name: z') + b],
  [
    'with rows numbered anew',
    '- {id: 1, a: !T x, b: y}\n- {id: 2, a: p, b: 0644}\n',
    ([, y]) => [{ ...y, id: 1 }],
    '- {id: 1, a: p, b: 0644}\n',
  ],
  ['with one value changed to that of the next', '- 0 # x\n- 1 # y\n', () => [1, 1], '- 1 # x\n- 1 # y\n'],
  ['with other values altogether', '- !T a # x\n- b # y\n', () => ['z'], '- z\n'],
  ['in a merge patch', 'l:\n- 0644 # x\n- !T y\n', update('', { l: ['y', 644] }), 'l:\n- !T y\n- 0644 # x\n'],
  [
    'with a row in another list',
    `todo:\n${a}${b}done:\n${c}`,
    ({ todo: [x, y], done }) => ({ todo: [y], done: [...done, x] }),
    `todo:\n${b}done:\n${c}${a}`,
  ],
  ['with the comments above its rows', '# a\n- a\n# b\n- b\n', (rows) => rows.reverse(), '# b\n- b\n# a\n- a\n'],
  ['under a heading comment', '# all\n- a\n- b\n', (rows) => rows.reverse(), '# all\n- b\n- a\n'],
  ['with blank lines between its rows', `${a}\n${b}\n${c}`, (rows) => rows.reverse(), `${c}\n${b}\n${a}`],
  ['between brackets', '[\n  0644, # x\n  !T y # y\n]\n', (rows) => rows.reverse(), '[\n  !T y, # y\n  0644 # x\n]\n'],
  [
    'with anchors',
    '- &x {a: 1}\n- {<<: *x, b: 2}\n- z\n',
    ([x, y, z]) => [z, x, y],
    '- z\n- &x {a: 1}\n- {<<: *x, b: 2}\n',
  ],
  ['without one of two equal rows', '- !A x\n- !B x\n', () => ['x'], /what became of row/],
  ['with a stranger in place of a row', a + c, ([, y]) => [{ name: 'z', pw: 'x' }, y], /what became of row 0/],
  [
    'with a row that could be either of two',
    '- {x: 1, y: 1} # p\n- {x: 1, y: 2} # q\n',
    () => [{ x: 1, y: 3 }],
    /what became of row/,
  ],
]);

const img = '  img: {{ tag }}\n';
const unsure = /does not show whether/;
cases('p.yaml', 'a YAML value that both moves and changes', [
  [
    'keeps its text in another list',
    `todo:\n${a}${img}${c}done: []\n`,
    ({ todo: [x, y] }) => ({ todo: [y], done: [{ ...x, ok: true }] }),
    `todo:\n${c}done:\n${a}${img}  ok: true\n`,
  ],
  [
    'keeps its text under a new key',
    `todo: # open\n${a}${b}n: 1\n`,
    ({ todo: [x, y], n }) => ({ later: [{ ...x, pw: 'two' }, y], n }),
    `later: # open\n${a.replace('one', 'two')}${b}n: 1\n`,
  ],
  [
    'keeps its text when its list goes',
    `todo:\n${a}${b}done:\n${c}`,
    ({ todo: [x], done }) => ({ done: [...done, { ...x, mode: 1 }] }),
    `done:\n${c}${a.replace('0644', '1')}`,
  ],
  [
    'keeps its text without a name',
    'x:\n  m: 0644 # c\n  n: 1\n  o: 2\n',
    ({ x }) => ({ y: { z: { ...x, o: 3 } } }),
    'y:\n  z:\n    m: 0644 # c\n    n: 1\n    o: 3\n',
  ],
  [
    'gives its text to a member that moves on',
    'p:\n  name: p\n  k: 1\n  m: 0644 # c\nq:\n  k: 2\n',
    ({ p: { m, ...p }, q }) => ({ r: p, q: { ...q, m } }),
    'r:\n  name: p\n  k: 1\nq:\n  k: 2\n  m: 0644 # c\n',
  ],
  ['is refused with a new name too', `l:\n${a}`, ({ l: [x] }) => ({ l: [], m: { ...x, name: 'z' } }), unsure],
  ['is refused if only its name is left', `l:\n${a}`, () => ({ l: [], m: { name: 'a' } }), unsure],
  [
    'is refused if it could be either of two',
    `l:\n${a}`,
    ({ l: [x] }) => ({ l: [], m: { ...x, n: 1 }, o: { ...x, n: 2 } }),
    unsure,
  ],
  [
    'is refused if another takes its place',
    'now:\n  name: a\n  mode: 0644\n',
    ({ now }) => ({ now: { ...now, name: 'b' }, old: now }),
    unsure,
  ],
  ...['0644', '!secret x', 'x # c', 'true # c', 'no', '2024-01-02'].map((text) => [
    `is refused as ${text} under a new key`,
    `a: ${text}\n`,
    ({ a }) => ({ b: a }),
    unsure,
  ]),
  ['is refused where octals change places', 'a: 0644\nb: 0600\n', () => ({ a: 600, b: 644 }), unsure],
  ['is refused among more scalars', '- a # x\n- !secret b # y\n', () => ['p', 'q', 'r'], /what became of row 0/],
]);

cases('p.yaml', 'YAML that does not move', [
  ['can be removed', `l:\n${a}n: 1\n`, () => ({ n: 1 }), 'n: 1\n'],
  [
    'can give way to something unrelated',
    `l:\n${a}`,
    () => ({ m: [{ name: 'z', mode: 1 }] }),
    'm:\n- name: z\n  mode: 1\n',
  ],
  ['can give way to more rows', a, () => [{ name: 'p' }, { name: 'q' }], '- name: p\n- name: q\n'],
  [
    'keeps its comments as values change places',
    'a: 1 # x\nb: 2 # y\n',
    () => ({ a: 2, b: 1 }),
    'a: 2 # x\nb: 1 # y\n',
  ],
  ['can go while another key gets its value', 'a: 1 # x\nb: 2\n', () => ({ b: 1 }), 'b: 1\n'],
]);

test('a long list keeps its text when it is reversed and every row is edited', () => {
  const row = (n, state) => `- id: ${n} # row ${n}\n  mode: 0644\n  state: ${state}\n`;
  const ids = [...Array(500).keys()];
  const rows = ids.toReversed().map((id) => ({ id, mode: 644, state: 'done' }));
  const [before, after] = [ids.map((id) => row(id, 'open')), ids.toReversed().map((id) => row(id, 'done'))];
  return expectEditOf('p.yaml', before.join(''), setData('', rows)).toGive(after.join(''));
});

cases('p.yaml', 'a move edit in YAML', [
  ['among spaced rows', `# a\n${a}\n# b\n${b}`, move('#0', { after: '1' }), `# b\n${b}\n# a\n${a}`],
  [
    'of an anchor that is in use',
    'n: 1\na: &x 0644\nb: *x\n',
    move('#a', { before: 'n' }),
    'a: &x 0644\nn: 1\nb: *x\n',
  ],
  ['of an alias', 'a: &x 1\nl:\n- *x\nm:\n- 2\n', move('#l/0', { to: '#m' }), 'a: &x 1\nl: []\nm:\n- 2\n- *x\n'],
  [
    'to another depth',
    'n: 1\n# c\na: !T |\n  x\nm:\n  k: 1\nz: 1\n',
    move('#a', { to: '#m' }),
    'n: 1\nm:\n  k: 1\n  # c\n  a: !T |\n    x\nz: 1\n',
  ],
  ['between brackets', '[0644, !T x, {{ t }}]\n', move('#2', { before: '0' }), '[{{ t }}, 0644, !T x]\n'],
  ['of one of two documents', '---\na: 0644\n---\nb: 1\n', move('#0', { after: '1' }), '---\nb: 1\n---\na: 0644\n'],
]);

test('a move to another page keeps the text, or is refused', async () => {
  const pages = { 'a.yaml': `${a}${b}- &x 1\n`, 'b.yaml': `${c}- &x 2\n`, 'c.json': '[]\n' };
  const { wiki, text } = await makeWiki(pages);
  const moveTo = (resource, to) => wiki.write([{ op: 'move', resource, to }]);
  await expect(moveTo('a.yaml#0', 'c.json#')).rejects.toThrow(/comments, tags or attributes/);
  await expect(moveTo('a.yaml#2', 'b.yaml#')).rejects.toThrow(/"&x"/);
  await moveTo('a.yaml#1', 'b.yaml#');
  expect([text('a.yaml'), text('b.yaml'), text('c.json')]).toEqual([`${a}- &x 1\n`, pages['b.yaml'] + b, '[]\n']);
});

const spaced = 'a: 1\n\nb: 2\n\nc: 3\n';
cases('p.yaml', 'a removal leaves no spare blank line', [
  ['in the middle', spaced, remove('#b'), 'a: 1\n\nc: 3\n'],
  ['at the start', spaced, remove('#a'), 'b: 2\n\nc: 3\n'],
  ['at the end', spaced, remove('#c'), 'a: 1\n\nb: 2\n'],
  ['of several', `${spaced}\nd: 4\n`, update('', { b: null, c: null }), 'a: 1\n\nd: 4\n'],
  ['at the end of an inner list', 'l:\n- 1\n\n- 2\n\nm: 1\n', remove('#l/1'), 'l:\n- 1\n\nm: 1\n'],
  ['but keeps the one between two groups', 'a: 1\nb: 2\n\nc: 3\n', remove('#b'), 'a: 1\n\nc: 3\n'],
]);

const pc = 'pc: &pc\n  boot: [grub]\n  mode: 0644\n';
cases('p.yaml', 'an alias', [
  [
    'that gains a key inherits',
    `${pc}nuc: *pc # c\n`,
    update('#nuc', { rack: 4 }),
    `${pc}nuc: # c\n  <<: *pc\n  rack: 4\n`,
  ],
  [
    'that is added to inherits',
    `${pc}nuc: *pc\n`,
    add('#nuc', { name: 'rack', data: 4 }),
    `${pc}nuc:\n  <<: *pc\n  rack: 4\n`,
  ],
  ['between brackets inherits', `${pc}l: [*pc]\n`, update('#l/0', { rack: 4 }), `${pc}l: [{<<: *pc, rack: 4}]\n`],
  [
    'inherits the keys that do not change',
    `${pc}nuc: *pc\n`,
    update('#nuc', { mode: 1 }),
    `${pc}nuc:\n  <<: *pc\n  mode: 1\n`,
  ],
  [
    'that loses a key keeps the spelling of the rest',
    `${pc}nuc: *pc\n`,
    update('#nuc', { boot: null }),
    `${pc}nuc:\n  mode: 0644\n`,
  ],
  [
    'is not a star in a new value',
    `${pc}nuc: *pc\n`,
    add('#pc/boot', { data: 'a*b &c' }),
    `${pc.replace('grub', 'grub, a*b &c')}nuc: *pc\n`,
  ],
  [
    'keeps spellings in what is overridden',
    'a: &a\n  e: {m: 0644}\nb:\n  <<: *a\n',
    update('#b/e', { n: 1 }),
    'a: &a\n  e: {m: 0644}\nb:\n  <<: *a\n  e:\n    m: 0644\n    n: 1\n',
  ],
]);

const [one, two] = ['{"id": 1,\n   "n": 1.50, "\\u00e9": "\\/"}', '{ "id":2, "n":1E3 }'];
const list = (...rows) => `[\n  ${rows.join(',\n  ')}\n]\n`;
cases('p.json', 'JSON keeps its spelling and layout', [
  ['in a move', list(one, two), patch('', moveOp('/0', '/1')), list(two, one)],
  ['in a copy', list(one, two), patch('', copyOp('/0', '/-')), list(one, two, one)],
  ['in a move edit', list(one, two), move('#1', { before: '0' }), list(two, one)],
  [
    'in another order',
    list(one, two),
    () => [
      { id: 2, n: 1000 },
      { id: 1, n: 1.5, é: '/' },
    ],
    list(two, one),
  ],
  [
    'in a row that is moved and edited',
    list(one, two),
    ([x, y]) => [
      { ...y, n: 5 },
      { ...x, é: '' },
    ],
    list(two.replace('1E3', '5'), one.replace('\\/', '')),
  ],
  ['after a removed row', list(one, two), ([, y]) => [{ ...y, x: 1 }], list('{ "id":2, "n":1E3, "x":1 }')],
  ['in a key', '{"\\u00e9" : 1.0, "o": {}}\n', patch('', moveOp('/é', '/o/é')), '{"o": {"\\u00e9" : 1.0}}\n'],
  ['under a new name', '{"a": "\\/", "b": 1}\n', patch('', moveOp('/a', '/z')), '{"z": "\\/", "b": 1}\n'],
]);

const [head, red, plain] = ['||id||state||\n', '||<rowbgcolor="red">a|| open ||\n', '||b||done||\n'];
cases('P', 'a row of a moin table keeps its attributes and padding', [
  ['in a move', head + red + plain, patch('#__table1', moveOp('/0', '/1')), head + plain + red],
  [
    'in another order',
    head + red + plain,
    setData('#__table1', [
      { id: 'b', state: 'x' },
      { id: 'a', state: 'shut' },
    ]),
    `${head}||b||x||\n${red.replace('open', 'shut')}`,
  ],
  [
    'and does not pass them on',
    head + red + plain,
    setData('#__table1', [{ id: 'b', state: 'x' }]),
    `${head}||b||x||\n`,
  ],
]);

cases('P', 'in the text formats', [
  [
    'a JSON Patch renames a setting in its line',
    '# about a\na = "x"\nb=2\n',
    patch('', moveOp('/a', '/z')),
    '# about a\nz = "x"\nb=2\n',
  ],
  [
    'a JSON Patch renames a definition in its line',
    '; a:  x\n; b: 2\n',
    patch('', moveOp('/a', '/z')),
    '; z:  x\n; b: 2\n',
  ],
  [
    'a row does not lose its attributes under another header',
    `= A =\n${head}${red}= B =\n||state||id||\n`,
    move('#A/__table1/0', { to: '#B' }),
    /attributes/,
  ],
]);
