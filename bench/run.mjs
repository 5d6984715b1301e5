// docs/performance.md describes the parts and the flags.
import os from 'node:os';
import { parseArgs } from 'node:util';
import { benchBigTable } from './big-table.mjs';
import { benchEdits, benchLongWrites } from './edits.mjs';
import { benchLongRequests } from './long-requests.mjs';
import { benchManyPages } from './many-pages.mjs';
import { benchNestedRows } from './nested-rows.mjs';
import { benchRecords } from './records.mjs';

const parts = {
  records: benchRecords,
  'big-table': benchBigTable,
  edits: benchEdits,
  'long-writes': benchLongWrites,
  'long-requests': benchLongRequests,
  'nested-rows': benchNestedRows,
  'many-pages': benchManyPages,
};
const { values, positionals } = parseArgs({
  options: {
    rounds: { type: 'string', default: '5' },
    seconds: { type: 'string', default: '2' },
    pages: { type: 'string', default: '100000' },
    only: { type: 'string' },
    postgres: { type: 'string' },
  },
  allowPositionals: true,
});
const unknown = positionals.find((name) => !Object.hasOwn(parts, name));
if (unknown) throw new Error(`There is no part "${unknown}". The parts are: ${Object.keys(parts).join(', ')}.`);

// With this set, every Node process starts by reading certificates, which would flatter ratios of start-up times.
delete process.env.NODE_EXTRA_CA_CERTS;

// Exiting by the usual way stops the servers and removes the data.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(130));

console.log(
  `${os.availableParallelism()} cores of ${os.cpus()[0].model}, Node ${process.version}; medians of ${values.rounds} rounds`,
);
const options = {
  ...values,
  rounds: Number(values.rounds),
  seconds: Number(values.seconds),
  pages: Number(values.pages),
};
for (const name of positionals.length ? positionals : Object.keys(parts)) await parts[name](options);
