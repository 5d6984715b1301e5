import { Records } from '../records/records.js';
import type { TableSource } from './table-source.js';

const sample = [
  { board: 'bbb', arch: 'armhf', ram_mb: '512', status: 'idle', added: '2019-03-11' },
  { board: 'rpi4', arch: 'arm64', ram_mb: '4096', status: 'busy', added: '2021-07-02' },
  { board: 'minnow', arch: 'x86_64', ram_mb: '2048', status: 'offline', added: '2018-11-26' },
  { board: 'vf2', arch: 'riscv', ram_mb: '8192', status: 'idle', added: '2023-05-19' },
];

/** `source_spec=test_data`: a few rows to try settings on. `resource` is the table's own, as the rows have none. */
export function testData(resource: string): TableSource {
  const records = new Records(Object.keys(sample[0] ?? {}).map((name) => ({ name, label: name })));
  for (const [position, data] of sample.entries()) records.push({ id: String(position), resource, version: '', data });
  return { name: resource, rowsArePages: false, size: 0, read: async () => records, dependsOn: () => false };
}
