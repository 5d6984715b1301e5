/* The program of the thread that `callOnThread` starts. */

import { parentPort } from 'node:worker_threads';
import type { PageSnapshot } from '../model/page-snapshot.js';
import { fromCloneable, packError, packResult, type ThreadCall } from './messages.js';

/** One call often takes a page that the last one took or gave, as in a walk through history or a run of edits. */
const recentPages: PageSnapshot[] = [];
const mostPagesKept = 2;

parentPort?.on('message', async ({ moduleUrl, name, inputs }: ThreadCall) => {
  try {
    const exports = await import(moduleUrl);
    const result = exports[name](...(fromCloneable(inputs, recentPages) as unknown[]));
    parentPort?.postMessage(packResult(result, recentPages));
  } catch (error) {
    parentPort?.postMessage(packError(error));
  }
  recentPages.splice(0, recentPages.length - mostPagesKept);
});
