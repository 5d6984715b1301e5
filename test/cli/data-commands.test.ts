import { describe, expect, test } from 'vitest';
import { createProgram } from '../../src/cli/program.js';
import { settingNames } from '../../src/tables/config/setting-names.js';
import { makeApp } from '../support/app.js';
import { command, start, tbitems } from '../support/command.js';

const pages = {
  'c.yaml': 'web:\n  image: a # pinned\n',
  'r.csv': 'id,price,when\na,"1,500",02.01.2026\nb,"2,250",01.02.2026\n',
  'list.json': '[{"n": 1}]',
  T: '{{{#!Table\nsource_spec=list.json\nfield=n\nrequired=true\n}}}\n{{{Top\ncols=id\n}}}\n',
};

describe.each(['--content', '--url'])('with %s', { timeout: 120_000 }, (flag) => {
  async function makeCommand() {
    const app = await makeApp(pages);
    const where = [flag, flag === '--url' ? await app.listen() : app.dir];
    const attempt = (args, input = undefined) => tbitems([...args, ...where], { input, cwd: app.dir });
    async function out(args, input = undefined) {
      const { code, stdout, stderr } = await attempt(args, input);
      expect(code, stderr).toBe(0);
      return stdout;
    }
    return { ...app, attempt, out };
  }

  test('set --parents makes what is missing, and patch applies all its operations or none', async () => {
    const { out, attempt, text } = await makeCommand();
    await out(['set', 'c.yaml:db/env/PORT', '5432', '--parents']);
    await out(['patch', 'c.yaml'], '[{"op": "move", "from": "/web", "path": "/www"}]');
    const typo = await attempt(['patch', 'c.yaml', '[{"op": "remove", "path": "/db"}, {"op": "rm", "path": "/www"}]']);
    expect(typo.code).toBe(2);
    expect(text('c.yaml')).toBe('www:\n  image: a # pinned\ndb:\n  env:\n    PORT: "5432"\n');
  });

  test('add --rows and add --csv are one write each', async () => {
    const { out, attempt, text, save, wiki } = await makeCommand();
    await out(['add', 'list.json', '--rows', '[{"n": 2}, {"n": 9007199254740993}]']);
    expect((await attempt(['add', 'T', '--rows'], '[{"n": 4}, {"m": 5}]')).code).toBe(5);
    await out(['add', 'T', '--rows'], '[{"n": 4}, {"n": 5}]');
    expect(text('list.json')).toBe('[{"n": 1}, {"n": 2}, {"n": 9007199254740993}, {"n": 4}, {"n": 5}]');
    expect((await wiki.history('list.json')).filter(({ origin }) => origin === 'write')).toHaveLength(2);

    save('.new.csv', Buffer.from('\ufeffid;when\r\nb;soon\r\nç;later\r\n', 'utf16le'));
    await out(['add', 'r.csv', '--csv', '.new.csv', '--key', 'id']);
    expect(text('r.csv')).toBe('id,price,when\na,"1,500",02.01.2026\nb,"2,250",soon\nç,,later\n');
  });

  test("query takes a column's attributes, a block of settings and a list of rows", async () => {
    const { out, attempt } = await makeCommand();
    expect(await out(['query', 'r.csv', 'price<2', '--field', 'price:decimal=,', '--cols', 'id'])).toBe('id\na\n');
    const byDate = ['--sortby', 'when', '--field', 'when:date_format=%m.%d.%Y', '--query', 'T#Top'];
    expect(await out(['query', 'r.csv', ...byDate])).toBe('id\nb\na\n');
    expect(await out(['query', 'r.csv', '--row-output-list', '1,0', '--cols', 'id'])).toBe('id\nb\na\n');
    expect((await attempt(['query', 'r.csv', '--field', 'price:decimal=x'])).code).toBe(2);
  });
});

test('query has a flag for every setting of a table', () => {
  const [query] = createProgram('query').commands;
  const flags = query.options.map((option) => option.name().replaceAll('-', '_'));
  // The forms are for a browser.
  const withoutFlag = ['add_form', 'edit_form'];
  expect([...settingNames, 'filter', 'compute', 'field'].filter((name) => !flags.includes(name))).toEqual(withoutFlag);
});

test.each([['--help'], ['query', '--help'], ['--version']])(
  '%s is no failure if its reader has gone',
  async (...args) => {
    const { child, ended } = start(process.execPath, [command, ...args]);
    child.stdout.destroy();
    expect(await ended).toMatchObject({ code: 0, stderr: '' });
  },
);
