import { PageSnapshot } from '../model/page-snapshot.js';

/** On pages and texts that are together this long at most, a merge takes less time than a thread takes to start. */
const longestOnLoop = 64 * 1024;

/**
 * Makes a pure function of pages into one that holds up no other request: a call with long pages runs on a thread of
 * its own. This suits work that goes through whole pages and gives a plain result, since the thread parses them anew.
 * The arguments and the result may hold data, buffers and snapshots.
 * @param moduleUrl the `import.meta.url` of the module that exports the function
 * @param exported the function under its exported name, as in `{ mergePages }`
 */
export function offLoop<Inputs extends unknown[], Result>(
  moduleUrl: string,
  exported: Record<string, (...inputs: Inputs) => Result>,
): (...inputs: Inputs) => Promise<Result> {
  const [name, work] = Object.entries(exported)[0] as [string, (...inputs: Inputs) => Result];
  return async (...inputs) => {
    if (lengthOf(inputs) <= longestOnLoop) return work(...inputs);
    const { callOnThread } = await import('./call-on-thread.js');
    return (await callOnThread(moduleUrl, name, inputs)) as Result;
  };
}

/** The length of all the text in a value. A binary page has none. */
function lengthOf(value: unknown): number {
  if (typeof value === 'string') return value.length;
  if (value instanceof PageSnapshot) return value.source.text.length;
  if (typeof value !== 'object' || value === null || value instanceof Uint8Array) return 0;
  return Object.values(value).reduce((sum: number, member) => sum + lengthOf(member), 0);
}
