import { Client as McpClient } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Client } from '../../src/client/index.js';
import { command, tbitems } from '../support/command.js';
import { hasPostgres, startCluster } from '../support/postgres.js';
import { startServer } from '../support/server.js';
import { makeFolder } from '../support/wiki.js';

/** For each page: its format, its text, and the address of the one value that reads "idle". */
const samples = {
  'a.md': ['markdown', '---\nstate: idle # why\n---\n# Notes\n', 'state'],
  'b.md': ['markdown', '# Boards\n\n| id | state |\n|----|-------|\n| x  | idle  |\n', 'Boards/id=x/state'],
  'a.csv': ['csv', 'id;state\r\nx;"idle"\r\n', 'id=x/state'],
  'a.jsonl': ['jsonl', '{"id":"x", "state":"idle"}\n', 'id=x/state'],
  'a.jsonc': ['json', '{\n  // why\n  "state": "idle",\n}\n', 'state'],
  'a.toml': ['toml', "[[rig]]\nid = 'x'\nstate = 'idle' # why\n", 'rig/id=x/state'],
  'a.ini': ['ini', '; why\n[rig]\nstate: idle\n', 'rig/state'],
  'a.env': ['env', "export STATE='idle' # why\n", 'STATE'],
};
const entries = Object.entries(samples).map(([page, [format, text, path]]) => ({
  page,
  format,
  text,
  resource: `${page}#${path}`,
}));
const setAll = (data) => entries.map(({ resource }) => ({ op: 'set', resource, data }));

async function newDatabase() {
  const cluster = await startCluster();
  onTestFinished(cluster.remove);
  return ['--store', await cluster.newWiki()];
}

describe.each([
  ['a folder', async () => ['--content', makeFolder().dir], true],
  ['PostgreSQL', newDatabase, hasPostgres('the test of every format in a database')],
])('in %s', (_, makeWiki, isAvailable) => {
  test.runIf(isAvailable)('the formats work through the client, the browser, MCP and the command', async () => {
    const where = await makeWiki();
    const { url } = await startServer(where);
    const client = new Client(url);
    onTestFinished(() => client.close());
    const expectTexts = async (value) => {
      for (const { page, text } of entries) expect(await client.content(page)).toBe(text.replace('idle', value));
    };

    await client.write(entries.map(({ page, text }) => ({ op: 'set', resource: page, content: text })));
    await client.write(setAll('busy'));
    await expectTexts('busy');
    for (const { page, format, resource } of entries) {
      expect((await client.get(page)).format).toBe(format);
      expect((await client.history(resource)).map(({ rev }) => rev)).toEqual([2, 1]);
      expect(await (await fetch(`${url}/wiki/${page}`)).text()).toContain('busy');
    }
    expect((await client.search('busy')).total).toBe(entries.length);
    expect((await client.check()).problems).toEqual([]);
    for (const table of ['b.md', 'a.csv', 'a.jsonl', 'a.toml#rig']) {
      expect((await client.query(table)).rows.map(({ data }) => data)).toEqual([{ id: 'x', state: 'busy' }]);
    }

    const agent = new McpClient({ name: 'test', version: '1' });
    await agent.connect(new StdioClientTransport({ command: process.execPath, args: [command, 'mcp', ...where] }));
    onTestFinished(() => agent.close());
    await agent.callTool({ name: 'write', arguments: { edits: setAll('down') } });
    await expectTexts('down');

    // The command is a bundle of its own, in which each format has to find its library.
    for (const { resource } of entries) {
      expect(await tbitems(['set', resource, 'idle', ...where])).toMatchObject({ code: 0 });
    }
    await expectTexts('idle');
  });
});
