import { describe, expect, test } from 'vitest';
import { makeWiki } from '../support/wiki.js';

const rename = (resource, name) => ({ op: 'rename', resource, name, updateLinks: true });
const move = (resource, to, more = {}) => ({ op: 'move', resource, to, updateLinks: true, ...more });
const table = (settings, name = 'T') => `{{{#!Table:${name}\n${settings}\n}}}\n`;

/** Makes a write, and expects that the pages in `changed` have these texts and that the others are as they were. */
async function expectWrite(pages, edits, changed, problems = []) {
  const { wiki, text, exists } = await makeWiki(pages);
  const { linkProblems = [] } = await wiki.write([edits].flat());
  const kept = Object.entries({ ...pages, ...changed }).filter(([page]) => exists(page) || page in changed);
  expect(Object.fromEntries(kept.map(([page]) => [page, text(page)]))).toEqual(Object.fromEntries(kept));
  expect(linkProblems.map(({ detail }) => detail)).toEqual(problems.map((part) => expect.stringContaining(part)));
}

const rack = '= Power =\nText.\n\n== Fuses ==\n||id||amps||\n||a ||10  ||\n||b ||16  ||\n\n= Cooling =\nFans.\n';

describe('a renamed page', () => {
  test.each([
    ['[[Rack]] [[ Rack#Power | the Rack ]]\r\n', '[[Shelf]] [[ Shelf#Power | the Rack ]]\r\n'],
    ['[[Rack:Fuses/id=a/amps]] [[Rack#Missing]]\n', '[[Shelf:Fuses/id=a/amps]] [[Shelf#Missing]]\n'],
    ['{{Include( Rack#Power )}} <<Include(#Rack:Power)>>\n', '{{Include( Shelf#Power )}} <<Include(#Shelf:Power)>>\n'],
    ['{{Table(Rack#Fuses, sortby=id)}}\n', '{{Table(Shelf#Fuses, sortby=id)}}\n'],
    ['{{FootNote(see [[Rack]], 5%%)}}\n', '{{FootNote(see [[Shelf]], 5%%)}}\n'],
    ['||a       ||b||\n||[[Rack]]||x||\n', '||a       ||b||\n||[[Shelf]]||x||\n'],
    [table('source_spec="Rack#Fuses"'), table('source_spec="Shelf#Fuses"')],
    [
      table('source_spec=Racks:Rack:Other*\nmatch_spec=record_start=^='),
      table('source_spec=Racks:Shelf:Other*\nmatch_spec=record_start=^='),
    ],
    [
      '{{{#!WebSed\n# a note\n!Rack\nx=(.*)\n---\nRack\n}}}\n',
      '{{{#!WebSed\n# a note\n!Shelf\nx=(.*)\n---\nRack\n}}}\n',
    ],
    ['source_spec=Rack#Fuses\ncols=id\n', 'source_spec=Shelf#Fuses\ncols=id\n'],
  ])('is followed in %j', (before, after) =>
    expectWrite({ Rack: rack, Racks: '', Cites: before }, rename('Rack', 'Shelf'), { Cites: after }),
  );

  test.each([
    'Rack `[[Rack]]` {{{[[Rack]]}}} [[Racks]] [[https://example.org/Rack]]\n## [[Rack]]\n',
    '{{{\n[[Rack]]\nsource_spec=Rack\n}}}\n',
    '{{Table(Rack#Fuses, rev=1)}}\n',
    'name=x\nquery=Rack\n',
  ])('is not followed in %j', (text) => expectWrite({ Rack: rack, Cites: text }, rename('Rack', 'Shelf'), {}));

  test('keeps its links to itself', () =>
    expectWrite({ A: '= S =\n[[A#S]] [[#S]] {{Include(:S)}}\n' }, rename('A', 'B'), {
      B: '= S =\n[[B#S]] [[#S]] {{Include(:S)}}\n',
    }));

  test('keeps its relative links in another folder', () =>
    expectWrite(
      { 'a/P': '[[/Kid]] [[../Q]] {{attachment:x.png|X}} [[New]]\n', 'a/Q': '', 'a/x.png': 'x' },
      move('a/P', 'b/c/P'),
      { 'b/c/P': '[[a/P/Kid]] [[a/Q]] {{attachment:../../a/x.png|X}} [[New]]\n' },
    ));

  test('is followed by attachments and pictures', () =>
    expectWrite(
      {
        'd/x.png': 'x',
        'd/P': '{{attachment:x.png}}\n',
        'd/n.md': '![x](x.png?raw=1 "X") <img src="/d/x.png"> ![[x.png]]\n',
      },
      move('d/x.png', 'img/y (1).png'),
      {
        'd/P': '{{attachment:../img/y (1).png}}\n',
        'd/n.md': '![x](../img/y%20%281%29.png?raw=1 "X") <img src="/img/y%20%281%29.png"> ![[../img/y (1).png]]\n',
      },
    ));

  test("is followed by MoinMoin's links", () =>
    expectWrite(
      {
        'a.pdf': 'x',
        Rack: '',
        P: '#format wiki\n[[attachment:a.pdf|it]] [[Rack|{{attachment:a.pdf}}]] <<Include(Rack)>>\n',
      },
      [move('a.pdf', 'files/b.pdf'), rename('Rack', 'Shelf')],
      { P: '#format wiki\n[[attachment:files/b.pdf|it]] [[Shelf|{{attachment:files/b.pdf}}]] <<Include(Shelf)>>\n' },
    ));

  test('is followed in a source of several lines, and in a table of a Markdown page', () => {
    const pages = (name) => ({
      Scan: table(`source_spec="""Racks\n${name}\n"""\nmatch_spec=record_start=^=`),
      'v.md': `\`\`\`#!Table\nsource_spec=${name}#Fuses\n\`\`\`\n\n\`\`\`sh\nsource_spec=Rack\n\`\`\`\n`,
    });
    return expectWrite({ Rack: rack, Racks: '', ...pages('Rack') }, rename('Rack', 'Shelf'), pages('Shelf'));
  });

  test('can swap names with another', () =>
    expectWrite(
      { A: 'a [[B]]\n', B: 'b [[A]]\n', C: '[[A|x]] [[B|y]] [[tmp]]\n' },
      [rename('A', 'tmp'), rename('B', 'A'), rename('tmp', 'B')],
      { B: 'a [[A]]\n', A: 'b [[B]]\n', C: '[[B|x]] [[A|y]] [[tmp]]\n' },
    ));

  test('is followed by a link that the same write has added, and leaves later edits their say', () =>
    expectWrite(
      { A: '', C: 'x\n' },
      [
        { op: 'append', resource: 'C', content: '[[A]]\n' },
        rename('A', 'B'),
        { op: 'append', resource: 'C', content: '[[A]]\n' },
      ],
      { C: 'x\n[[B]]\n[[A]]\n' },
    ));

  test('is followed by a link of a write that is queued just before', async () => {
    const { wiki, text } = await makeWiki({ A: '', C: '' });
    await wiki.links.to('A');
    const set = (resource) => wiki.write([{ op: 'set', resource, content: '[[A]]\n' }]);
    await Promise.all([set('C'), set('D'), wiki.write([rename('A', 'B')])]);
    expect([text('C'), text('D')]).toEqual(['[[B]]\n', '[[B]]\n']);
  });

  test('keeps the encoding of the pages that link to it', async () => {
    const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');
    const { wiki, bytes } = await makeWiki({ A: '', C: utf16('é [[A]]\r\n') });
    await wiki.write([rename('A', 'Bö')]);
    expect(bytes('C')).toEqual(utf16('é [[Bö]]\r\n'));
  });
});

describe('in Markdown', () => {
  test.each([
    [
      '[a](old.md#set-up "T") [b](./old.md) [c](/d/old.md)',
      '[a](new%20one.md#set-up "T") [b](./new%20one.md) [c](/d/new%20one.md)',
    ],
    ['[[old]] [[old#Set up|x]] [[d/old.md]]', '[[new one]] [[new one#Set up|x]] [[d/new one.md]]'],
    ['[a][r] [b][r]\n\n[r]: old.md', '[a][r] [b][r]\n\n[r]: new%20one.md'],
    [
      '---\nup: "[[old]]"\n---\n| a |\n|---|\n| [[old\\|x]] |',
      '---\nup: "[[new one]]"\n---\n| a |\n|---|\n| [[new one\\|x]] |',
    ],
    ['`[a](old.md)` <!-- [a](old.md) -->', '`[a](old.md)` <!-- [a](old.md) -->'],
  ])('a renamed page is followed in %j', (before, after) =>
    expectWrite({ 'd/old.md': '# Set up\n', 'd/n.md': `${before}\n` }, rename('d/old.md', 'd/new one.md'), {
      'd/n.md': `${after}\n`,
    }),
  );

  test('URLs stay relative on both sides of a move', () =>
    expectWrite(
      {
        'a.md': '[b](b.md) [[b]] [d](docs/) [n](new.md) [s](#x)\n\n# X\n',
        'b.md': '[a](a.md) [[a]]\n',
        'docs/z.md': '',
      },
      move('a.md', 'sub/a.md'),
      {
        'sub/a.md': '[b](../b.md) [[b]] [d](../docs/) [n](../new.md) [s](#x)\n\n# X\n',
        'b.md': '[a](sub/a.md) [[a]]\n',
      },
    ));

  test('a heading is followed by its anchor and by its name', () =>
    expectWrite(
      {
        'a.md': '# Set up\n\n[x](#set-up)\n\n# Set up\n',
        'b.md': '[x](a.md#set-up) [y](a.md#set-up-1) [[a#Set up]]\n',
      },
      rename('a.md#Set_up', 'First steps'),
      {
        'a.md': '# First steps\n\n[x](#first-steps)\n\n# Set up\n',
        'b.md': '[x](a.md#first-steps) [y](a.md#set-up) [[a#First steps]]\n',
      },
    ));

  test('a link is not captured by a page that takes its name', () =>
    expectWrite({ 'x/note.md': '', 'y/other.md': '', 'n.md': '[[note]]\n' }, rename('y/other.md', 'y/note.md'), {
      'n.md': '[[x/note]]\n',
    }));

  test('a link that was ambiguous is reported', () =>
    expectWrite({ 'x/a.md': '', 'y/a.md': '', 'n.md': '[[a]]\n' }, rename('x/a.md', 'x/b.md'), {}, [
      'in n.md, line 1',
    ]));
});

describe('an item in a page', () => {
  test('is followed when it is renamed, and so is what it holds', () =>
    expectWrite(
      { Rack: `${rack}[[#Power]]\n`, C: '[[Rack#Power]] [[Rack:Power/Fuses/id=b]] [[Rack#Fuses]] [[Rack#Cooling]]\n' },
      rename('Rack#Power', 'Mains/230'),
      {
        Rack: `${rack.replace('Power', 'Mains/230')}[[#Mains~2F230]]\n`,
        C: '[[Rack#Mains~2F230]] [[Rack:Mains~2F230/Fuses/id=b]] [[Rack#Fuses]] [[Rack#Cooling]]\n',
      },
    ));

  test('a block is told from the section of its name', () =>
    expectWrite(
      { L: `= Data =\n{{{#!Table:Data\n||id||\n||a||\n}}}\n`, C: `[[L#Data]]\n${table('conf=L#Data')}` },
      rename('L#block:Data', 'Boards'),
      { L: `= Data =\n{{{#!Table:Boards\n||id||\n||a||\n}}}\n`, C: `[[L#Data]]\n${table('conf=L#Boards')}` },
    ));

  test('a key is followed in a path with a star', () =>
    expectWrite(
      { 'r.json': '{"suites": {"a": {"cases": [{"n": 1}]}}}\n', C: table('source_spec=r.json#suites/*/cases') },
      rename('r.json#suites', 'sets'),
      { 'r.json': '{"sets": {"a": {"cases": [{"n": 1}]}}}\n', C: table('source_spec=r.json#sets/*/cases') },
    ));

  test('is followed to another page, and keeps its own links', () =>
    expectWrite(
      {
        A: '= One =\n[[#Two]] [[#One]] {{Anchor(here)}}\n= Two =\n[[#One]] {{Include(:One)}}\n',
        B: '= Zero =\n[[#Zero]] [[#Two]]\n',
        C: '[[A#One]] [[A:Two]] [[A#here]]\n',
      },
      move('A#One', 'B', { before: 'Zero' }),
      {
        A: '= Two =\n[[B#One]] {{Include(B#One)}}\n',
        B: '= One =\n[[A#Two]] [[#One]] {{Anchor(here)}}\n\n= Zero =\n[[#Zero]] [[#Two]]\n',
        C: '[[B#One]] [[A:Two]] [[B#here]]\n',
      },
    ));

  test('a table that moves keeps its source, and tables are followed when their numbers shift', () =>
    expectWrite(
      { A: `||a||\n||1||\n\n${table('source_spec=#__table1')}`, B: 'Text.\n', C: '{{Table(A#T)}}\n' },
      move('A#T', 'B'),
      { A: '||a||\n||1||\n\n', B: `Text.\n${table('source_spec=A#__table1')}`, C: '{{Table(B#T)}}\n' },
    ));

  test('a row is followed, and so is a neighbour whose position shifts', () =>
    expectWrite(
      { 'a.csv': 'id,n\nx,1\ny,2\n', 'b.csv': 'n,id\n3,z\n', C: '[[a.csv#id=x/n]] [[a.csv#1]] [[a.csv#id=y]]\n' },
      move('a.csv#id=x', 'b.csv'),
      { 'a.csv': 'id,n\ny,2\n', 'b.csv': 'n,id\n3,z\n1,x\n', C: '[[b.csv#id=x/n]] [[a.csv#0]] [[a.csv#id=y]]\n' },
    ));
});

describe('a reference cell', () => {
  const boards = { 'b/bbb.yaml': 'arch: arm\n', 'b/rpi.yaml': 'arch: arm64\n' };
  const view = table('source_spec=bugs.csv\nfield=Board\ntype=List\nrefers_to=b/*.yaml');

  test('follows a page that is a record', () =>
    expectWrite(
      {
        ...boards,
        V: view,
        W: view,
        'bugs.csv': 'id,Board\n1,b/bbb\n2,"b/rpi ,b/bbb.yaml"\n3,[[b/bbb|it]]\n4,b/rpi\n',
      },
      rename('b/bbb.yaml', 'b/bone.yaml'),
      { 'bugs.csv': 'id,Board\n1,b/bone\n2,"b/rpi ,b/bone.yaml"\n3,[[b/bone|it]]\n4,b/rpi\n' },
    ));

  test('follows a swap', () =>
    expectWrite(
      { ...boards, V: view, W: view, 'bugs.csv': 'id,Board\n1,b/bbb\n2,b/rpi\n' },
      [rename('b/bbb.yaml', 't.yaml'), rename('b/rpi.yaml', 'b/bbb.yaml'), rename('t.yaml', 'b/rpi.yaml')],
      { 'bugs.csv': 'id,Board\n1,b/rpi\n2,b/bbb\n', 'b/rpi.yaml': 'arch: arm\n', 'b/bbb.yaml': 'arch: arm64\n' },
    ));

  test('follows the key of a mapping', () =>
    expectWrite(
      {
        'h.yaml': 'a:\n  ip: 1\nb:\n  ip: 2\n',
        'u.json': '[{"on": ["b", "a"]}]\n',
        V: table('source_spec=u.json\nfield=on\nrefers_to=h.yaml'),
      },
      rename('h.yaml#a', 'c'),
      { 'h.yaml': 'c:\n  ip: 1\nb:\n  ip: 2\n', 'u.json': '[{"on": ["b", "c"]}]\n' },
    ));

  test('follows a row that is named by a link', () =>
    expectWrite(
      {
        bbb: '',
        Lab: '||id||\n||[[bbb]]||\n',
        'u.csv': 'n,on\n1,bbb\n',
        V: table('source_spec=u.csv\nfield=on\nrefers_to=Lab'),
      },
      rename('bbb', 'bone'),
      { Lab: '||id||\n||[[bone]]||\n', 'u.csv': 'n,on\n1,bone\n' },
    ));

  test('is reported if its row leaves the table', () =>
    expectWrite({ ...boards, V: view, 'bugs.csv': 'id,Board\n1,b/bbb\n' }, move('b/bbb.yaml', 'old/bbb.yaml'), {}, [
      '"b/*.yaml" in V, line 5, is a pattern that no longer matches b/bbb.yaml, which now is old/bbb.yaml',
      'In bugs.csv#id=1, the column "Board" names the row "b/bbb", which is no longer a row of b/*.yaml',
    ]));
});

describe('what cannot be kept', () => {
  test.each(['a|b', 'a]]b'])('the name %j is refused where a link cannot hold it', async (name) => {
    const { wiki, text, exists } = await makeWiki({ A: '', C: 'x\n[[A]]\n' });
    const refusal = { code: 'unrepresentable', facts: { resource: 'C', line: 2 } };
    await expect(wiki.write([rename('A', name)])).rejects.toMatchObject(refusal);
    expect([exists('A'), text('C')]).toEqual([true, 'x\n[[A]]\n']);
  });

  test('a name that would end a quoted value is refused', async () => {
    const { wiki } = await makeWiki({ 'a.md': '', 'c.md': "---\nup: '[[a]]'\n---\n" });
    await expect(wiki.write([rename('a.md', "it's.md")])).rejects.toMatchObject({ facts: { resource: 'c.md' } });
  });

  test('a page that cannot be read is reported', async () => {
    const { wiki } = await makeWiki({ A: '', Big: '[[A]] '.repeat(100) }, { limits: { pageBytes: 200 } });
    expect((await wiki.write([rename('A', 'B')])).linkProblems).toMatchObject([{ resource: 'Big', code: 'too_large' }]);
  });

  test('a pattern whose path no longer fits is reported', () =>
    expectWrite(
      { 'r1.json': '{"cases": [{"n": 1}]}', V: table('source_spec=r*.json#cases') },
      rename('r1.json#cases', 'tests'),
      { 'r1.json': '{"tests": [{"n": 1}]}' },
      ['no longer matches r1.json#cases'],
    ));

  test('a source that named only the page of a table that has left it is reported', async () => {
    const { wiki } = await makeWiki({ Rack: rack, B: '', V: table('source_spec=Rack') });
    expect((await wiki.write([rename('Rack#Fuses', 'F')])).linkProblems).toBeUndefined();
    const { linkProblems } = await wiki.write([move('Rack#Power', 'B')]);
    expect(linkProblems).toMatchObject([{ resource: 'V', line: 2, detail: expect.stringContaining('B#__table1') }]);
  });

  test('a page whose new name gives it another format reports the links to its items', async () => {
    const { wiki, text } = await makeWiki({ Rack: 'power=1\nfans=2\n', C: '[[Rack#power]]\n' });
    const { linkProblems } = await wiki.write([rename('Rack', 'rack.md')]);
    expect([text('C'), linkProblems]).toMatchObject(['[[rack.md#power]]\n', [{ resource: 'C', code: 'not_found' }]]);
  });

  test('a page whose encoding lacks a letter of the name refuses the write', async () => {
    const settings = 'pages:\n  - match: C\n    encoding: windows-1252\n';
    const { wiki } = await makeWiki({ 'tbitems.yaml': settings, A: '', C: Buffer.from('é [[A]]\n', 'latin1') });
    await expect(wiki.write([rename('A', '棚')])).rejects.toMatchObject({
      code: 'unrepresentable',
      facts: { resource: 'C' },
    });
  });

  test('a form that its table no longer finds is reported', () =>
    expectWrite({ People: table('||id||\n||a||'), PeopleAddForm: '<p>' }, rename('People', 'Staff'), {}, [
      '"PeopleAddForm"',
    ]));

  test('updateLinks is refused on other edits', async () => {
    const { wiki } = await makeWiki({ A: '' });
    await expect(wiki.write([{ op: 'remove', resource: 'A', updateLinks: true }])).rejects.toThrow('goes with rename');
  });
});

test('a dry run shows all changes and stores none, and a write has one result for each edit', async () => {
  const { wiki, text } = await makeWiki({ A: '', C: '[[A]]\n' });
  const { diff, items, revision } = await wiki.write([rename('A', 'B')], { dryRun: true });
  expect([revision, items.map(({ resource }) => resource), text('C')]).toEqual([null, ['B'], '[[A]]\n']);
  expect(diff).toContain('-[[A]]\n+[[B]]');
});

describe("a row's key", () => {
  const setKey = (resource) => ({ op: 'set', resource, content: 'z', updateLinks: true });
  const pages = (key) => ({
    Lab: `||id||state||\n||${key}||idle||\n||b||idle||\n`,
    Cites: `[[Lab#id=${key}]] [[Lab#id=${key}/state|it]] [[Lab#id=${key}/id]] [[Lab#id=b]] [[Lab#0]]\n`,
    Bugs: table(`field=on\nrefers_to=Lab\n||n||on||\n||1||${key}||\n||2||b||`),
  });

  test('is followed by links and reference cells', () => expectWrite(pages('a'), setKey('Lab#id=a/id'), pages('z')));

  test('is one value, and no other set takes updateLinks', async () => {
    const { wiki, text } = await makeWiki(pages('a'));
    await expect(wiki.write([setKey('Cites#')])).rejects.toMatchObject({ code: 'bad_request' });
    expect(text('Cites')).toBe(pages('a').Cites);
  });
});

describe('a column', () => {
  const lab = '{{{#!Table:Data\nsortby=state\n||id||state||\n||a ||idle ||\n}}}\n';
  const pages = (state) => ({
    Lab: lab.replaceAll('state', state),
    View: table(
      `source_spec=Lab#Data\ncols=id:${state}\nfilter=${state}=idle\ncompute=up=len(${state})\nfield=${state}\ncolors=idle:green`,
    ),
    Chart: table(`conf=Lab#Data\ngroup_by=${state}\nchart=bar\nx=${state}`),
    Calls: `{{Table(Lab#Data, cols=id:${state}, filter=${state}=idle)}} [[Lab#Data/id=a/${state}]]\n`,
    Bugs: table(
      `cols=n:state:on.${state}:by\nfield=on\nrefers_to=Lab#Data\nfield=by\nrefers_to=Lab#Data\nrefers_by=${state}\n||n||state||on||by||\n||1||x||a||idle||`,
    ),
    Other: table('sortby=state\n||id||state||\n||z||x||'),
  });
  const texts = (text) => Object.fromEntries(Object.keys(pages('')).map((page) => [page, text(page)]));

  test.each([
    ['an action', (wiki) => wiki.tables.act('Lab#Data', { action: 'edit_column', name: 'state', to: 'phase' })],
    [
      'an edit',
      (wiki) =>
        wiki.write([{ op: 'rename_column', resource: 'Lab#Data', name: 'state', to: 'phase', updateLinks: true }]),
    ],
  ])('that %s renames is followed by every table and link that names it', async (_, renameColumn) => {
    const { wiki, text } = await makeWiki(pages('state'));
    const result = await renameColumn(wiki);
    expect(texts(text)).toEqual(pages('phase'));
    expect(result.problems ?? result.linkProblems ?? []).toEqual([]);
  });

  test('is renamed under the version that its page had, although a call on that page changes', async () => {
    const { wiki, text } = await makeWiki({ L: '{{Table(L, sortby=a)}}\n||a||\n||1||\n' });
    const edit = { op: 'rename_column', resource: 'L', name: 'a', to: 'b', updateLinks: true };
    await expect(wiki.write([{ ...edit, ifMatch: '0'.repeat(16) }])).rejects.toMatchObject({ code: 'stale' });
    await wiki.write([{ ...edit, ifMatch: (await wiki.item('L')).version }]);
    expect(text('L')).toBe('{{Table(L, sortby=b)}}\n||b||\n||1||\n');
  });

  test('is not followed by a table that has a fault, which is reported', async () => {
    const { wiki } = await makeWiki({ Lab: lab, V: table('source_spec=Lab#Data\ncompute=n=nope(state)') });
    const { problems } = await wiki.tables.act('Lab#Data', { action: 'edit_column', name: 'state', to: 'phase' });
    expect(problems).toMatchObject([{ resource: 'V#T', detail: expect.stringContaining('nope') }]);
  });

  test('is reported where a table that names it cannot be opened', async () => {
    const view = (column) => table(`source_spec=Lab#Data\nconf=Missing\nsortby=${column}`);
    const { wiki } = await makeWiki({ Lab: lab, V: view('state'), W: view('id') });
    const { problems } = await wiki.tables.act('Lab#Data', { action: 'edit_column', name: 'state', to: 'phase' });
    expect(problems).toMatchObject([{ resource: 'V#T', detail: expect.stringContaining('cannot be opened') }]);
  });

  test('that an edit removes lists the tables that break', async () => {
    const { wiki, text } = await makeWiki(pages('state'));
    const edit = { op: 'remove_column', resource: 'Lab#Data', name: 'state', updateLinks: true };
    const { linkProblems } = await wiki.write([edit]);
    expect(linkProblems.map(({ resource }) => resource)).toEqual(['Bugs#T', 'Calls', 'Chart#T', 'Lab#Data', 'View#T']);
    expect(texts(text)).toEqual({ ...pages('state'), Lab: expect.not.stringContaining('idle') });
  });

  test('that is removed lists the tables that break', async () => {
    const { wiki, text } = await makeWiki(pages('state'));
    const { problems } = await wiki.tables.act('Lab#Data', { action: 'remove_column', name: 'state', dryRun: true });
    expect(problems.map(({ resource }) => resource)).toEqual(['Bugs#T', 'Calls', 'Chart#T', 'View#T']);
    expect(problems[3].detail).toContain('cols, filter, compute, field');
    expect(texts(text)).toEqual(pages('state'));
  });

  test('of pages is followed by a table of some of them, and reported for a table of more', async () => {
    const view = (spec, column) => table(`source_spec=${spec}\nsortby=${column}`);
    const records = { 'a1.yaml': 'n: 1\n', 'a2.yaml': 'n: 2\n', 'b1.yaml': 'n: 3\n' };
    const { wiki, text } = await makeWiki({
      ...records,
      A: view('a*.yaml', 'n'),
      Some: view('a1*', 'n'),
      More: view('*.yaml', 'n'),
    });
    const { problems, message } = await wiki.tables.act('A', { action: 'edit_column', name: 'n', to: 'm' });
    expect([text('Some'), text('More')]).toEqual([view('a1*', 'm'), view('*.yaml', 'n')]);
    expect(problems).toMatchObject([{ resource: 'More#T' }]);
    expect(message).toContain('Updated 1 other table: Some#T.');
  });
});
