import type { FormatDefinition } from '../core/format-definition.js';
import { parseJsonLines } from './json-lines-body.js';
import { readJsonLinesChunks } from './json-lines-chunks.js';

/** JSON Lines: a list with one JSON value on each line. Its rows are in the format `json`, whose signs count them. */
export const jsonlFormat: FormatDefinition<'jsonl'> = {
  name: 'jsonl',
  label: 'JSON Lines',
  guide: {
    grammar: 'json',
    title: 'JSON Lines',
    summary: 'Each line is one whole record in JSON, with no comma after it. Names and text stand in double quotes.',
    examples: {
      'Two records': '{"id": 1, "ok": true}\n{"id": 2, "ok": false}',
      'A list and an empty value': '{"tags": ["a"], "by": null}',
    },
  },
  extensions: ['.jsonl', '.ndjson'],
  parse: parseJsonLines,
  *parseAhead(source) {
    yield* readJsonLinesChunks(source, source.whole);
    return true;
  },
  parseBlockAhead: (source, range) => readJsonLinesChunks(source, range),
  childKinds: ['row'],
  hasTypedValues: true,
};
