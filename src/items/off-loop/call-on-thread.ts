import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { WikiError } from '../../errors.js';
import { finishInSlices } from '../../formats/core/chunks/steps.js';
import { Mutex } from '../../mutex.js';
import { TimeSlice } from '../../time-slice.js';
import { type ThreadCall, type ThreadReply, toCloneable, unpackReply } from './messages.js';

/** A thread that has had no call for this long ends, which frees all its memory. */
const longestIdleMs = 5000;

/** Calls take turns on one thread, so they never take more than one core and one heap. */
const turns = new Mutex();
let thread: Worker | undefined;
let idleTimer: NodeJS.Timeout | undefined;

/**
 * Calls a function that a module exports, on another thread.
 * @throws WikiError `too_large` if that thread runs out of memory
 */
export async function callOnThread(moduleUrl: string, name: string, inputs: unknown[]): Promise<unknown> {
  const call = { moduleUrl: inBuild(moduleUrl).href, name, inputs: toCloneable(inputs) };
  const reply = await turns.run(() => send(call));
  return finishInSlices(unpackReply(reply), new TimeSlice());
}

async function send(call: ThreadCall): Promise<ThreadReply> {
  clearTimeout(idleTimer);
  thread ??= startThread();
  try {
    thread.ref();
    thread.postMessage(call);
    const [reply] = await once(thread, 'message');
    // An idle thread must not keep a script from ending.
    thread.unref();
    idleTimer = setTimeout(endThread, longestIdleMs).unref();
    return reply;
  } catch (error) {
    endThread();
    if ((error as NodeJS.ErrnoException).code !== 'ERR_WORKER_OUT_OF_MEMORY') throw error;
    const advice = 'Split the page, or give Node more with NODE_OPTIONS=--max-old-space-size=MIB.';
    throw new WikiError('too_large', `This page needs more memory than Node may use. ${advice}`);
  }
}

function startThread(): Worker {
  const worker = new Worker(inBuild(new URL('thread-main.js', import.meta.url).href), { execArgv: [] });
  // A call that is under way is rejected by the error. Between calls, the next one simply starts another thread.
  worker.on('error', () => {
    if (thread === worker) thread = undefined;
  });
  worker.on('exit', (code) => worker.emit('error', new Error(`The second thread ended with code ${code}.`)));
  return worker;
}

function endThread(): void {
  void thread?.terminate();
  thread = undefined;
}

/** A thread cannot load TypeScript. So where the sources are run, as in tests, it loads their build. */
function inBuild(url: string): URL {
  const root = new URL('../../', import.meta.url);
  return new URL(`../dist/${url.slice(root.href.length).replace(/\.ts$/, '.js')}`, root);
}
