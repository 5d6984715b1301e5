import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  add,
  append,
  expectEditOf,
  move,
  parse,
  patch,
  pathsOf,
  placeIn,
  remove,
  rename,
  set,
  setData,
  tryEdits,
  update,
} from '../../support/edit.js';
import { iniText } from '../../support/generators/settings.js';
import { values } from '../../support/pages.js';
import { runs } from '../../support/properties.js';
import { hasPython, readWithConfigparser } from '../../support/settings-readers.js';

const pageFor = (text) => (text.startsWith('[Unit]') ? 'p.service' : 'p.ini');
const read = (text, page = pageFor(text)) => parse(text, page).root.body;
const expectEdit = (text, ...edits) => expectEditOf(pageFor(text), text, ...edits);
const net = '; site\n[net]\nport = 1\nhosts =\n  a\n  ; b\n  c\n\n# Logs\n[log]\nlevel: info\n';
const unit = '[Unit]\nAfter=a\nAfter=b\n\n[Service]\nExecStart=/bin/x \\\n  --v\n  User=lab\n';

describe('reading', () => {
  test.each([
    [net, { net: { port: '1', hosts: '\na\nc' }, log: { level: 'info' } }],
    ['[a] ; why [b]\n\tx = 1\n\ty = "q" ; r\nbare\n', { a: { x: '1', y: '"q" ; r', bare: '' } }],
    [
      'top = 1\n[a]\nurl = http://x?a=b\ndir = C:\\\nn: 2',
      { top: '1', a: { url: 'http://x?a=b', dir: 'C:\\', n: '2' } },
    ],
    [unit, { Unit: { After: 'b' }, Service: { ExecStart: '/bin/x    --v', User: 'lab' } }],
    ['[a]\nx=1\n[b]\n[a]\ny=2\n', { a: { x: '1', y: '2' }, b: {} }],
  ])('%j', (text, data) => {
    expect([read(text).data(), read(text).problems]).toEqual([data, []]);
  });

  test('a drop-in is read as its unit is', () => {
    expect(read('[Service]\nA=1\\\n2\n', 'ssh.service.d/a.conf').data()).toEqual({ Service: { A: '1 2' } });
  });

  test('each key has an address under its section, a repeated one too', () => {
    expect(pathsOf(parse(unit, 'x.service'))).toEqual(
      '#Unit #Unit/After___1 #Unit/After #Service #Service/ExecStart #Service/User'.split(' '),
    );
    expect(placeIn(parse(unit, 'x.service'), '#Unit/After___1').content).toBe('a');
  });

  test.each([
    ['[a]\n[b\n', 'neither a [section] nor a key'],
    ['[a]\n= 1\n', 'neither a [section] nor a key'],
    ['[Peer]\nKey=1\n[Peer]\nKey=2\n', 'hides "Key" of an earlier section'],
  ])('%j has a problem', (text, detail) => {
    expect(read(text).problems).toMatchObject([{ detail: expect.stringContaining(detail) }]);
  });

  test.each([
    ['a.ini', '; port: where to listen\n[net]\nport = 1\n', 'ini'],
    ['a.ini', 'port = 1\n', 'ini'],
    ['a.ini', '', 'ini'],
    ['a.ini', '[a]\nhelp =\n  {{{\n  ||x||\n  }}}\n', 'ini'],
    ['a.ini', '; Owner: lab\n\nUse this:\n[net]\nport = 1\n', 'tbwikidb'],
    ['a.ini', '= Notes =\n{{{\n[net]\nport = 1\n}}}\n', 'tbmarkup'],
    ['a.conf', '# site\n[net]\nport = 1\n', 'ini'],
    ['a.cfg', 'debug = 1\n[net]\nport = 1\n', 'ini'],
    ['a.timer', '[Timer]\nOnCalendar=daily\n', 'ini'],
    ['a.conf', 'port="1"\nhost=h\n', 'tbattr'],
    ['a.conf', 'A=1\n[ -f /etc/a ]\n', 'tbmarkup'],
    ['Customer.service', 'We answer within a day.\n', 'tbmarkup'],
  ])('%s with %j is %s', (page, text, format) => {
    expect(read(text, page).format).toBe(format);
  });
});

describe('editing', () => {
  test.each([
    ['a value', net, set('#net/port', '2'), net.replace('= 1', '= 2')],
    ['a continued value keeps its comment', net, set('#net/hosts', '\na\nd\ne'), net.replace('  c\n', '  d\n  e\n')],
    ['a line of a value goes', net, set('#net/hosts', '\nc'), net.replace('  a\n', '')],
    ['a value grows lines', '[a]\r\nx=1', set('#a/x', '1\n\n2'), '[a]\r\nx=1\r\n\r\n    2'],
    ['an empty value', '[a]\nx =\n', set('#a/x', '1'), '[a]\nx = 1\n'],
    ['a bare key', '[a]\nx\ny=1\n', set('#a/x', '1'), '[a]\nx=1\ny=1\n'],
    ['a new key is like its neighbour', net, update('', { log: { n: 5 } }), `${net}n: 5\n`],
    ['a new key is indented', '[a]\n\tx = 1\n', add('#a', { name: 'y', data: '2' }), '[a]\n\tx = 1\n\ty = 2\n'],
    ['a new section', net, update('', { db: { n: 5 } }), `${net}\n[db]\nn: 5\n`],
    ['an added section', '[a]\nx=1', add('', { name: 'b', data: { y: 2 } }), '[a]\nx=1\n\n[b]\ny=2'],
    ['a key and a section at once', '[a]\nx=1', update('', { a: { y: 2 }, b: {} }), '[a]\nx=1\ny=2\n\n[b]'],
    ['a new file', '', setData('', { a: { x: 1 }, b: { y: true } }), '[a]\nx = 1\n\n[b]\ny = true\n'],
    ['the first section goes', net, remove('#net'), '; site\n# Logs\n[log]\nlevel: info\n'],
    ['the last section goes', '[a]\nx=1\n\n[b]\ny=2\n', update('', { b: null }), '[a]\nx=1\n'],
    ['a section goes with its comment', net, remove('#log'), net.slice(0, net.indexOf('\n# Logs'))],
    ['a comment stays in its section', '[a]\n[b]\n;x=1\n', add('', { name: 'c', data: {} }), '[a]\n[b]\n;x=1\n\n[c]\n'],
    ['one section for another', '[a]\nx=1\n\n[b]\ny=2\n', setData('', { a: { x: 1 }, c: {} }), '[a]\nx=1\n\n[c]\n'],
    ['a section is renamed', net, rename('#log', 'logs'), net.replace('[log]', '[logs]')],
    ['a JSON Patch', net, patch('', { op: 'replace', path: '/log/level', value: 'x' }), net.replace('info', 'x')],
    ['lines are appended to a section', '[a]\nx=1\n\n[b]\n', append('#a', 'y=2'), '[a]\nx=1\ny=2\n\n[b]\n'],
    [
      'a key moves with its comment',
      '[a]\n; X\nx:1\n[b]\n  y=2\n',
      move('#a/x', { to: '#b' }),
      '[a]\n[b]\n  y=2\n  ; X\n  x:1\n',
    ],
    [
      'a section moves with its comment',
      '[a]\nx=1\n\n# B\n[b]\n',
      move('#b', { before: '#a' }),
      '# B\n[b]\n\n[a]\nx=1\n',
    ],
    ['one of repeated keys', unit, set('#Unit/After___1', 'c'), unit.replace('=a', '=c')],
    ['repeated keys outlast an update', unit, update('#Unit', { Wants: 'c' }), unit.replace('=b\n', '=b\nWants=c\n')],
    ['all of repeated keys go', unit, update('#Unit', { After: null }), unit.replace('After=a\nAfter=b\n', '')],
    ['a value after a backslash', unit, set('#Service/ExecStart', '/bin/y'), unit.replace('x \\\n  --v', 'y')],
    ['a repeated section', '[a]\nx=1\n[a]\ny=2\n', update('', { a: { x: 3, z: 4 } }), '[a]\nx=3\n[a]\ny=2\nz=4\n'],
  ])('%s', (_, before, edit, after) => expectEdit(before, edit).toGive(after));

  test.each([
    [net, set('#net/port', ' 1'), 'spaces at the ends'],
    [net, set('#net/port', '1\n# 2'), 'would be a comment'],
    [net, set('#net/port', '1\n'), 'line break at its end'],
    [net, update('', { port: '2' }), 'belongs in a section'],
    [net, update('#net', { Port: '2' }), 'ignore case'],
    [net, update('#net', { 'a:b': '2' }), 'cannot be a key'],
    [net, update('', { net: { port: [1] } }), 'cannot be a list'],
    [unit, set('#Service/User', 'a\nb'), 'has one line'],
    [unit, set('#Service/User', 'a\\'), 'final backslash'],
  ])('refusal %#', (text, edit, detail) => expectEdit(text, edit).toBeRefused(detail));
});

test.runIf(hasPython('the comparison of INI with configparser'))('configparser reads what was written', async () => {
  const lines = fc.array(fc.oneof(values, fc.constant('')), { minLength: 1, maxLength: 3 }).map((it) => it.join('\n'));
  const cases = fc.tuple(
    iniText,
    fc.constantFrom('net', 'Log', 'new'),
    fc.constantFrom('a', 'hosts', 'text', 'empty', 'bare', 'new'),
    lines,
  );
  const texts = [];
  for (const [text, section, key, value] of fc.sample(cases, { seed: runs.seed, numRuns: runs.numRuns * 5 })) {
    const result = await tryEdits(text, [update('', { [section]: { [key]: value } })], 'p.ini');
    if (typeof result !== 'string') continue;
    expect(read(result).data()[section][key]).toBe(value);
    texts.push(result);
  }
  expect(texts.length).toBeGreaterThan(runs.numRuns);
  expect(texts.map((text) => read(text).data())).toEqual(readWithConfigparser(texts));
});

describe('keys that differ only in case', () => {
  const text = '[m]\nname = x\nPort = 1\n[n]\nport = 2\n';

  test.each([
    rename('#m/name', 'port'),
    move('#n/port', { to: 'p.ini#m' }),
    patch('#m', { op: 'move', from: '/name', path: '/PORT' }),
  ])('are not made by $op', (edit) => expectEditOf('p.ini', text, edit).toBeRefused(/ignore case/));

  test('a key can change its own case', () =>
    expectEditOf('p.ini', text, rename('#m/Port', 'port')).toGive(text.replace('Port', 'port')));

  test('do not stop other edits of a page that has them', () =>
    expectEditOf('p.ini', '[m]\na=1\nA=2\n', rename('#m', 'n')).toGive('[n]\na=1\nA=2\n'));
});

test('a setting that continues a value only because tabs and spaces are mixed is a problem', () => {
  const problemsOf = (lines) => read(`[global]\n   workgroup = W\n${lines}\n`, 'smb.conf').problems;
  expect(problemsOf('\tsecurity = user\n   max = 5')).toMatchObject([
    { detail: expect.stringMatching(/"max = 5".*"security".*tabs and spaces/) },
  ]);
  expect(problemsOf('\tenv =\n\t  A=1')).toEqual([]);
  expect(problemsOf('\turls =\n    http://x/?a=1')).toEqual([]);
});
