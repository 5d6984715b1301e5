import fc from 'fast-check';

const pairs = [
  'a = 1  # one',
  "# about b\nb = 'q'",
  'c.x = 0x1F',
  'c . "y z" = 2024-01-02',
  'd = [1, "x", [2]]',
  'e = [\n  # first\n  "a",  # one\n  "b",\n]',
  'f = { g = 1.50, h.i = true, h.j = {} }',
  'k = """\n1\n2"""',
  "l = '''\\d'''",
  'm=[{id=1},{id=2}]',
  'n = [ 1, # one\n      2, 3 ]',
];

const tables = [
  '[db]  # main\nport = 5_432\nhost = "a"',
  '# the pool\n[db.pool]\n  size = 2\n  # spare = 1',
  '[tool.one]\nx.y = 1',
  '[ tool . "t w o" ]',
  '[[rig]]\nid = "x"\n[rig.power]\nport = 1',
  '# second\n[[rig]]\nid = "y"\nup = true',
  '[[tool.job]]\nname = "j"\n\n[[tool.job.step]]\nrun = \'r\'',
  '[c.sub]\nv = inf',
];

/** Valid TOML, whose tables come in any order, so that many of them are split or only implied. */
export const tomlText = fc
  .tuple(fc.shuffledSubarray(pairs, { maxLength: 5 }), fc.shuffledSubarray(tables, { maxLength: 5 }), fc.boolean())
  .map(([top, below, isSpaced]) => {
    const blocks = [top.join('\n'), ...below].filter(Boolean);
    return blocks.join(isSpaced ? '\n\n' : '\n');
  });
