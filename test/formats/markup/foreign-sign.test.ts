import { describe, expect, test } from 'vitest';
import { makeApp } from '../../support/app.js';
import { add, append, expectEdit, expectEditOf, remove, set, setData, tryEdits, update } from '../../support/edit.js';

const bare = 'port = 1\nhost = h\nverbose\n';
const ini = '; port: where to listen\n[net]\nport = 1\n';

describe('text that is not markup', () => {
  describe.each([
    ['INI', '[net]\nport = 1\n', 'line 1, "[net]", starts an INI'],
    ['INI with colons and CRLF', '# site\r\n[net]\r\nport: 1\r\n', 'line 2, "[net]"'],
    ['INI whose comments read as definitions', `; a: 1\n; b: 2\n; c: 3\n${ini}`, 'line 5, "[net]"'],
    ['UTF-16 INI', Buffer.from('\uFEFF[net]\r\nport=1\r\n', 'utf16le'), 'line 1, "[net]"'],
    ['TOML', '[project]\ntags = [\n  "Area :: Labs",\n]\n', 'line 1, "[project]"'],
    ['TOML without a section', 'tags = [\n  "a",\n  "b c",\n]\n', 'line 1, "tags = [", is a name=value'],
    ['settings with a bare line', bare, 'line 1, "port = 1", is a name=value'],
    ['settings after bare lines', 'verbose\nquiet\nport=1\n', 'line 3, "port=1"'],
    ['a board file', 'inherit "common"\n\nIPADDR="10.1.1.1"\n', 'line 1'],
    ['CSV', 'id,port\nbbb,1\n', 'line 1, "id,port", is the header'],
    ['CSV with a title and quotes', 'Stock list\nid;note\na;"x; y\nz"\nb;Plain words.\n', 'line 2, "id;note"'],
    ['CSV with spaces', 'id, arch, n\nbbb, arm, 1\nnuc, x86, 2\n', 'line 1'],
    ['INI with CR alone', '[net]\rport = 1\r\n', 'CR alone'],
    ['TSV', 'id\tport\nbbb\t1\n', 'header of a CSV or TSV'],
    ['shell without #!', 'cd /tmp\nmake \\\n  || exit 1\n', 'line 1, "cd /tmp"'],
    ['Python', 'import os\n\ndef main():\n    return 1 + 2\n', 'line 1, "import os"'],
    ['front matter', '---\nport: 1\n---\n\nSome words.\n', 'line 1, "---", starts front matter'],
    ['YAML', 'host: h\nport: 1\n', 'as=yaml'],
    ['JSON Lines', '{"a": 1}\n{"a": 2}\n', 'is JSON'],
    ['XML', '<?xml version="1.0"?>\n<a/>\n', 'starts XML'],
    ['a console log', 'U-Boot\n\0ok\n', 'line 2 holds a NUL byte'],
  ])('%s', (_, text, sign) => {
    test.each([
      update('', { port: '2' }),
      setData('', { port: '2' }),
      { op: 'patch', path: '', operations: [{ op: 'add', path: '/port', value: '2' }] },
      add('', { name: 'speed', data: '2' }),
      add('', { kind: 'section', name: 'Notes', content: 'x' }),
      add('', { kind: 'block', content: 'x' }),
      add('', { data: { id: 'x' } }),
    ])('refuses $op', async (edit) => {
      const { code, message } = await tryEdits(text, [edit]);
      expect(code).toBe('unrepresentable');
      expect(message).toContain(sign);
      expect(message).toContain('as=tbwikidb');
    });
  });

  test.each(['app.properties', 'Guide.adoc'])('the name %s is a sign', (page) =>
    expectEditOf(page, 'Some words\n', update('', { a: '1' })).toBeRefused('its name is that of'),
  );

  test('a comment that reads as a definition is not edited as one, alone or in a batch', async () => {
    await expectEdit(ini, set('#port', '2')).toBeRefused('INI');
    await expectEdit(ini, remove('#port')).toBeRefused('INI');
    await expectEdit(`; a: 1\n${ini}`, set('#a', '2'), set('#port', '2')).toBeRefused('INI');
  });

  test('a block is judged by its own lines', async () => {
    const page = `= Rig =\n{{{Conf\n${bare}}}}\n`;
    await expectEdit(page, update('#Conf', { port: '2' })).toBeRefused('P#Conf does not look like wiki markup: line 3');
    await expectEdit(page, update('#Conf', { port: '2' }, { as: 'tbattr' })).toGive(page.replace('= 1', '= 2'));
  });

  test('is edited in the format that is named', async () => {
    await expectEdit(bare, update('', { port: '2' }, { as: 'tbattr' })).toGive(bare.replace('1', '2'));
    await expectEdit(ini, set('#port', '2', { as: 'tbattr' })).toGive(ini.replace('1', '2'));
    await expectEdit(bare, update('', { a: '2' }, { as: 'tbwikidb' })).toGive(`; a: 2\n${bare}`);
  });

  test.each([
    [ini, 'ini', { net: { port: '2' } }],
    ['inherit "common"\nport="1"\n', 'env', { port: '2' }],
    ['---\nport: 1\n---\n', 'markdown', { port: 2 }],
    ['id,port\nbbb,1\n', 'csv', [{ id: 'bbb', port: '2' }]],
    ['{"port": 1}\n{"port": 3}\n', 'jsonl', [{ port: 2 }, { port: 3 }]],
  ])('%j is refused with the name of a format that edits it', async (text, as, data) => {
    await expectEdit(text, update('', { port: '2' })).toBeRefused(`as=${as} `);
    await expectEdit(text, setData('', data, { as })).toGive(text.replace('1', '2'));
  });

  test('is edited as text', async () => {
    await expectEdit(bare, set('', ini)).toGive(ini);
    await expectEdit(bare, append('', 'quiet')).toGive(`${bare}quiet\n`);
  });

  test('takes no item that is moved to it, unless a format is named', async () => {
    const { wiki, text } = await makeApp({ From: 'speed=9\nx=1\n', To: bare });
    const edit = { op: 'move', resource: 'From#speed', to: 'To' };
    await expect(wiki.write([edit])).rejects.toThrow('To does not look like wiki markup');
    await wiki.write([{ ...edit, as: 'tbattr' }]);
    expect(text('To')).toBe('port = 1\nhost = h\nspeed=9\nverbose\n');
  });

  test('is refused over HTTP with its line, and by an item in memory', async () => {
    const { patch, wiki } = await makeApp({ Net: ini });
    const reply = await patch('Net', { port: '2' });
    expect([reply.statusCode, reply.json().line]).toEqual([422, 2]);
    const page = await wiki.item('Net');
    expect(() => page.update('port', '2')).toThrow('as=ini');
  });

  test.each([
    ['Rig_2', ini, { action: 'edit_record', id: 'Rig_2', data: { port: '2' } }],
    ['Rig_2', 'port=1\n', { action: 'edit_record', id: 'Rig_2', data: { port: '2' } }],
    ['Rig_2', ini, { action: 'add_column', name: 'rack' }],
    ['Rig_template', bare, { action: 'add_record', data: { port: '2' } }],
  ])('is not given markup by a table: %s, %j, %j', async (page, content, action) => {
    const Rigs = '{{{#!Table:All\nsource_spec=Rig_.*\nmatch_spec=<tbwikidb>\n}}}\n';
    const { tables, text } = await makeApp({ Rigs, Rig_1: '; port: 1\n', [page]: content });
    await expect(tables.act('Rigs#All', action)).rejects.toThrow(`${page} does not look like wiki markup`);
    expect([text('Rig_1'), text(page)]).toEqual(['; port: 1\n', content]);
  });
});

describe('a wiki page takes a definition', () => {
  test.each([
    ['P', ''],
    ['P', 'Hello, world\nBye, now\n'],
    ['P', 'Note: the fan rattles\n'],
    ['P', '[draft]\nThe fan rattles when it is cold.\n'],
    ['P', 'Set the port as follows.\nbaud=9600\n'],
    ['P', 'It costs 1,000 dollars.\nWe have 2,000.\n'],
    ['P', '----\nOwner: nobody\n----\nSome words.\n'],
    ['P', '[[FrontPage]]\n<<TableOfContents>>\nhttp://example.com/?a=b\n'],
    ['P', '= Settings =\n[net]\nport=1\nhost=h\n'],
    ['Node.js', 'A runtime that we use in the lab.\n'],
    ['parser.py', '= Usage =\nimport parser\n'],
  ])('%s: %j', (page, text) => expectEditOf(page, text, update('', { a: '1' })).toGive(`; a: 1\n${text}`));

  test('below its instruction lines', () =>
    expectEdit('#format wiki\n * one = 1\n * two = 2\n', update('', { a: '1' })).toGive(
      '#format wiki\n; a: 1\n * one = 1\n * two = 2\n',
    ));

  test('if it is a record that quotes a setting', () =>
    expectEdit('; a: 1\n; b: 2\n\nbaud=9600\n', update('', { c: '3' })).toGive(
      '; a: 1\n; b: 2\n; c: 3\n\nbaud=9600\n',
    ));
});

describe('a wiki page that quotes other text', () => {
  const log = '[    0.1] Booting\n[    0.2] cpu=0\n[    0.3] panic\n';
  test.each([
    '; Status: open\n; Owner: tim\n\nSteps:\n\nExpected: boots\nActual: hangs\n',
    `; Status: open\n\nBoot hangs with this log:\n${log}`,
    `; Status: open\n${log.repeat(100)}`,
    `; Status: open\n\0\0${log}`,
    `Boot bug\n\n; Status: open\n\nrc=1\nms=20\n${log}`,
    `Author: tim\n; Status: open\n${log}`,
    '; Status: open\n\n[WIP]\n',
    '; Status: open\n\nAuthor: tim\nSee: http://x/y\n',
    '; Status: open\n\ncd /tmp\nmake -j4\n./run --all\n',
  ])('is edited as a record: %#', async (text) => {
    const closed = text.replace('open', 'closed');
    await expectEdit(text, set('#Status', 'closed')).toGive(closed);
    await expectEdit(text, update('', { Status: 'closed' })).toGive(closed);
    expect(await tryEdits(text, [add('', { name: 'Due', data: 'May' })])).toContain('\n; Due: May\n');
    await expectEdit(text, add('', { kind: 'section', name: 'N', content: 'x' })).toGive(`${text}\n= N =\nx\n`);
  });

  test.each(['TODO:\n * buy cables\n * fix fan\nDone:\n', 'See: [[Lab]] and\n[[rigs]]\nOwner: tim\nDue: May\n'])(
    'takes a section: %j',
    (text) => expectEdit(text, add('', { kind: 'section', name: 'N', content: 'x' })).toGive(`${text}\n= N =\nx\n`),
  );

  test.each([
    ['run.sh', '= Usage =\nCall it like this.\n{{{\ncd /tmp\nport=1\nhost=h\n}}}\n'],
    ['P', 'Buy cables\nFix fan\n'],
  ])('takes a definition: %s, %j', (page, text) =>
    expectEditOf(page, text, update('', { port: '2' })).toGive(`; port: 2\n${text}`),
  );
});

describe('a file of settings with few signs', () => {
  test.each([
    ['P', 'bare line here\nport=1\n', 'line 2, "port=1"'],
    ['P', '# sshd\nPermitRootLogin no\nUsePAM yes\nSubsystem sftp internal-sftp\n', '"name value" setting'],
    ['P', 'nameserver 10.0.0.1\nsearch lab.example\n', '"name value" setting'],
    ['P', '127.0.0.1 localhost\n::1 ip6-localhost ip6-loopback\n', 'hosts file'],
    ['P', '# m h dom mon dow\n*/5 * * * * backup now\n', 'crontab'],
    ['P', '[[bin]]\nname = "a"\n', 'INI or TOML'],
    ['d.ini', '[net]\nport=1\n=== old ===\n', 'line 1, .* starts an INI'],
    ['d.ini', '=== old ===\n[net]\nport=1\n', 'line 2, .* starts an INI'],
    ['php.ini', '; port: where to listen\n;port=1\n', 'line 2, ";port=1", is a comment'],
  ])('takes no field: %s, %j', async (page, text, sign) => {
    for (const key of ['port', 'other']) await expectEditOf(page, text, update('', { [key]: '2' })).toBeRefused(sign);
  });

  test.each(['port=1', 'Port 1', 'port: 1'])('takes no definition of a name that it sets as %j', async (line) => {
    const text = `Read this first.\nThen this.\n${line}\n`;
    for (const edit of [
      update('', { port: '2' }),
      add('', { name: 'port', data: '2' }),
      { op: 'patch', path: '', operations: [{ op: 'add', path: '/port', value: '2' }] },
    ]) {
      await expectEdit(text, edit).toBeRefused('line 3, .* already sets');
    }
    await expectEdit(text, update('', { a: '1' })).toGive(`; a: 1\n${text}`);
  });

  test('keeps the comment that describes a setting', () =>
    expectEdit('; port: where to listen\nport=1\n', set('#port', '2')).toBeRefused('line 2, "port=1"'));
});

test('a write that changes nothing is not refused', async () => {
  await expectEdit('\r', setData('', null)).toGive('\r');
  await expectEdit(ini, update('', {}), set('#port', 'where to listen')).toGive(ini);
  await expectEdit(ini, set('#port', '; port: where to listen\n', { part: 'outer' })).toGive(ini);
});

test('the removal of a setting is refused, though it would change nothing in markup', () =>
  expectEdit(bare, update('', { port: null })).toBeRefused('name=value'));
