// Usage: npm run bench -- [records] [big-page] [many-pages] [--rounds N] [--seconds N] [--postgres URL]
// The URL is that of an empty database on this machine, which the benchmark fills.
import os from 'node:os';
import { parseArgs } from 'node:util';
import { benchBigPage } from './big-page.mjs';
import { benchManyPages } from './many-pages.mjs';
import { benchRecords } from './records.mjs';

const parts = { records: benchRecords, 'big-page': benchBigPage, 'many-pages': benchManyPages };
const { values, positionals } = parseArgs({
  options: {
    rounds: { type: 'string', default: '5' },
    seconds: { type: 'string', default: '2' },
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
const options = { rounds: Number(values.rounds), seconds: Number(values.seconds), postgres: values.postgres };
for (const name of positionals.length ? positionals : Object.keys(parts)) await parts[name](options);
