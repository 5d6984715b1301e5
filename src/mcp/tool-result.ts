import type { CallToolResult } from '@modelcontextprotocol/sdk/types.js';
import type { WikiError } from '../errors.js';
import { stringifyJson } from '../formats/data-json.js';
import { type Omission, shorten } from './shorten.js';

/** A longer answer would fill an agent's context. A character takes at most three bytes as sent. */
const mostCharacters = 400_000;

/** What is kept of a longer answer, in bytes as sent. It leaves room to say what is left out. */
const keptBytes = 390_000;

/** The lists of answers that `offset` pages through. */
const pagedLists = new Set(['pages', 'items', 'rows', 'hits', 'links', 'changes', 'differences']);

/** @param offset where the answer's list or content starts */
export function readResult(answer: object, offset = 0): CallToolResult {
  return fitted(answer, (omitted) => omitted.map((omission) => howToRead(omission, offset)).join(' '));
}

function howToRead({ key, given }: Omission, offset: number): string {
  const next = offset + given;
  if (key === 'content' || key === 'contentPart') {
    return `contentPart is not the whole content, so never write it back. For the rest, get again with offset=${next}.`;
  }
  if (key === 'data') return 'For the data, get the smaller items inside, which outline lists, or query a list.';
  if (!pagedLists.has(key)) return `For all of "${key}", ask for less: a smaller item, a filter or fewer columns.`;
  if (given > 0) return `For the rest of the ${key}, ask again with offset=${next}.`;
  const mend =
    key === 'rows' ? 'Choose fewer cols and get its large values one by one, or pass' : 'Read it with get, or pass';
  return `The first of the ${key} is too large by itself. ${mend} over it with offset=${next + 1}.`;
}

/** The write has happened by now, so its answer is never an error, and starts by saying whether anything was stored. */
export function writeResult(answer: { revision?: number | null }): CallToolResult {
  const { revision } = answer;
  const stored = typeof revision === 'number';
  const advice = stored
    ? `The whole write was stored as revision ${revision}, so do not send it again. Only this answer is cut short. ` +
      `To see the rest, get or query what it changed; rev=${revision - 1} shows that as it was before.`
    : 'Nothing was stored. To see the rest, try fewer edits or rows at a time, or read the revision to undo.';
  return fitted({ stored, ...answer }, () => advice);
}

/** A refusal is a tool result, which the agent sees and can act on, unlike an error of the protocol. */
export function failureResult({ code, message: detail, facts }: WikiError): CallToolResult {
  const failure = { code, detail, ...facts };
  if (!facts.current || stringifyJson(failure).length <= mostCharacters) {
    return { isError: true, ...fitted(failure, () => 'The call failed, and only this report of it is cut short.') };
  }
  // What an agent needs of a large item that has changed is its address and its version.
  const { resource, version } = facts.current as { resource?: string; version?: string };
  const advice = 'The call failed. To see the item as it is now, get it.';
  const omitted = ['content', 'data', 'problems'].map((key) => ({ key: `current.${key}`, given: 0 }));
  const rest = shorten({ ...failure, current: { resource, version } }, keptBytes);
  const shortened = { advice, omitted: [...omitted, ...rest.omitted] };
  return { isError: true, ...textResult(stringifyJson({ shortened, ...rest.kept })) };
}

/** The answer whole if it fits, and otherwise its start, after a note of what is left out and how to ask for that. */
function fitted(answer: object, adviceFor: (omitted: readonly Omission[]) => string): CallToolResult {
  const text = stringifyJson(answer);
  if (text.length <= mostCharacters) return textResult(text);
  const { kept, omitted } = shorten(answer, keptBytes);
  const shortened = { advice: adviceFor(omitted), omitted };
  // Half of a content must not pass for the whole: written back with the item's version, it would erase the rest.
  const renamed = omitted.some(({ key }) => key === 'content') && { content: undefined, contentPart: kept.content };
  return textResult(stringifyJson({ shortened, ...kept, ...renamed }));
}

/** An answer goes as text, because structured content would round long numbers. */
const textResult = (text: string): CallToolResult => ({ content: [{ type: 'text', text }] });
