import { PageSnapshot } from '../model/page-snapshot.js';

/** On pages and texts that are together this long at most, a merge takes less time than a thread takes to start. */
const longestOnLoop = 64 * 1024;
/** In a page, each value has about this much of a name and of punctuation. */
const lengthAroundValue = 8;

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
    if (!isLongInput(inputs)) return work(...inputs);
    const { callOnThread } = await import('./call-on-thread.js');
    return (await callOnThread(moduleUrl, name, inputs)) as Result;
  };
}

/** Whether a value holds more text and data than should be worked through on the event loop. */
export function isLongInput(input: unknown): boolean {
  let room = longestOnLoop;
  const overflows = (value: unknown): boolean => {
    if (typeof value === 'string') room -= value.length;
    else if (value instanceof PageSnapshot) room -= value.source.text.length;
    else if (Array.isArray(value)) return value.some(overflows);
    else if (isPlainObject(value)) return Object.values(value).some(overflows);
    room -= lengthAroundValue;
    return room < 0;
  };
  return overflows(input);
}

const isPlainObject = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !(value instanceof Uint8Array);
