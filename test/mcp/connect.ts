import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { onTestFinished } from 'vitest';
import { command } from '../support/command.js';

/** The SDK's own client, on the built command. `sizes` has the bytes of each message that it has received. */
export async function connect(args, cwd = undefined) {
  const client = new Client({ name: 'test', version: '1' });
  const transport = new StdioClientTransport({ command: process.execPath, args: [command, ...args], cwd });
  const sizes = [];
  transport.onmessage = (message) => sizes.push(Buffer.byteLength(JSON.stringify(message)));
  await client.connect(transport);
  onTestFinished(() => client.close());
  const text = async (name, input) => (await client.callTool({ name, arguments: input })).content[0].text;
  return { client, sizes, text, call: async (name, input) => JSON.parse(await text(name, input)) };
}
