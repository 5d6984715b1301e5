import type { Steps } from '../../formats/core/chunks/steps.js';
import { type Data, isRecord, scalarText } from '../../formats/core/data.js';
import type { DataPath } from '../../formats/core/data-path.js';
import { definitionOf } from '../../formats/registry.js';
import type { Item } from '../../items/index.js';
import { printSegment } from '../../resource/segment.js';
import type { RenderContext } from '../core/render-context.js';
import type { Passage, Pause, Renderer } from '../core/renderer.js';
import { withPauses } from '../core/renderer.js';
import { sectionsAndBlocksOf, textAround } from '../core/source-text.js';
import { type DataOptions, writeDataHtml } from './data-html.js';

/** Shows the formats that hold data and no prose. Their values are plain text, with no links. */
export const dataRenderer: Renderer = {
  write: writeData,

  // Only untyped settings can have a table between their entries.
  *parts(item) {
    return isSearchedAsData(item) ? [] : yield* sectionsAndBlocksOf(item);
  },

  *passages(item, parts) {
    const title = item.node.name;
    if (item.body.broken || !isSearchedAsData(item)) {
      yield { title, text: () => textAround(item, parts), item: () => item };
      return;
    }
    const data = yield* withPauses(item.readData());
    const values = yield* withPauses(longValuesText(data));
    const text = (): string => {
      const comments = definitionOf(item.format).commentsIn?.(item.getContent()) ?? [];
      return `${values}\n${comments.join('\n')}`;
    };
    yield { title, text, item: () => item };
    yield* elementPassages(item, data, []);
  },
};

/**
 * Typed values are quoted and escaped in the source, and a list is searched row by row, so both are
 * searched in their data. Anything else is searched as it is written.
 */
const isSearchedAsData = ({ format, body }: Item): boolean =>
  definitionOf(format).hasTypedValues || body.shape === 'list';

/** @param text shows a string, where strings are not plain text */
export function* writeData(context: RenderContext, item: Item, text?: DataOptions['text']): Steps {
  const { limit, dataTools, field: decorOf } = context.decor;
  const tools: DataOptions['tools'] = dataTools && ((path, value) => dataTools(item, path, value));
  const field: DataOptions['field'] = decorOf && ((path) => decorOf(item, path));
  yield* writeDataHtml(context.out, yield* item.readData(), { limit, text, tools, field });
}

/** The keys and values in some data. Lists are left out: each element is a passage of its own. */
function valuesText(data: Data): string {
  if (!isRecord(data)) return scalarText(data) ?? '';
  return Object.entries(data)
    .map(([key, value]) => `${key}: ${valuesText(value)}`)
    .join('\n');
}

/** What `valuesText` gives, for a record that may have very many keys at any depth. */
function* longValuesText(data: Data): Steps<string> {
  if (!isRecord(data)) return valuesText(data);
  const lines: string[] = [];
  for (const key of Object.keys(data)) {
    lines.push(`${key}: ${yield* longValuesText(data[key] as Data)}`);
    yield;
  }
  return lines.join('\n');
}

/** A passage for each element of each list in `data`, which is at `path` in the item `top`. */
function* elementPassages(top: Item, data: Data, path: DataPath): Generator<Passage | Pause> {
  if (isRecord(data)) {
    for (const key of Object.keys(data)) {
      const value = data[key];
      if (typeof value !== 'object') continue;
      yield* elementPassages(top, value, [...path, key]);
      yield;
    }
  } else if (Array.isArray(data)) {
    for (const [index, element] of data.entries()) {
      const elementPath = [...path, index];
      yield {
        title: '',
        text: () => valuesText(element),
        item: () => top.find(elementPath.map(printStep).join('/')),
      };
      if (typeof element === 'object') yield* elementPassages(top, element, elementPath);
    }
  }
}

const printStep = (step: string | number): string =>
  typeof step === 'number' ? String(step) : printSegment({ type: 'name', name: step });
