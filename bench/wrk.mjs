// Rates are measured with wrk, on one thread and 16 connections.
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { scratchFile } from './data.mjs';
import { Connection, encode, nextNumber } from './load.mjs';

export const connections = 16;
const script = fileURLToPath(new URL('wrk.lua', import.meta.url));
/** More than any server here updates in a second, so that no write repeats the value that is stored already. */
const requestsPerSecond = 10_000;

/** Requests a second. `request(n)` never gets the same n twice, so no round repeats another. */
export async function rate(port, request, seconds) {
  const file = scratchFile('requests');
  const requests = Array.from({ length: seconds * requestsPerSecond }, () => `${encode(request(nextNumber()))}\0`);
  fs.writeFileSync(file, requests.join(''));
  const load = ['--threads', 1, '--connections', connections, '--duration', `${seconds}s`, '--timeout', '60s'];
  const { stdout } = await promisify(execFile)('wrk', [...load, '--script', script, `http://127.0.0.1:${port}`, file]);
  const { answered, microseconds, failed } = JSON.parse(stdout.trim().split('\n').at(-1));
  if (failed > 0) throw new Error(`${failed} requests like ${request(0).path} failed`);
  // The server may still be at work on the last requests, which must not fall into the next measurement.
  const connection = await Connection.open(port);
  await connection.send(request(nextNumber()));
  connection.close();
  return answered / (microseconds / 1e6);
}
