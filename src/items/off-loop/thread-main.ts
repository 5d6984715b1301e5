/* The program of the thread that `callOnThread` starts. */

import { parentPort } from 'node:worker_threads';
import { fromCloneable, packError, packResult, type ThreadCall } from './messages.js';

parentPort?.on('message', async ({ moduleUrl, name, inputs }: ThreadCall) => {
  try {
    const exports = await import(moduleUrl);
    parentPort?.postMessage(packResult(exports[name](...(fromCloneable(inputs) as unknown[]))));
  } catch (error) {
    parentPort?.postMessage(packError(error));
  }
});
