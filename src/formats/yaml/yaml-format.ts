import type { FormatDefinition } from '../core/format-definition.js';
import { claimsIfParsedOrUnheaded } from '../core/hints.js';
import type { Source } from '../core/source.js';
import type { Range } from '../core/splice.js';
import { readYamlChunks, yamlChunkLength } from './chunks/yaml-chunks.js';
import { parseYamlBody } from './yaml-body.js';

/** Nearly any text is valid YAML, so this format is never detected: a name or a fence declares it. */
export const yamlFormat: FormatDefinition<'yaml'> = {
  name: 'yaml',
  label: 'YAML',
  guide: {
    grammar: 'yaml',
    title: 'YAML',
    summary: 'Indent with spaces, never tabs, to show what belongs to what. A space follows each colon.',
    examples: {
      'A value': 'board: bbb',
      'Values inside another': 'serial:\n  baud: 9600',
      'A list': 'tags:\n  - arm\n  - lab',
      'Text that looks like a number': 'version: "1.10"',
      'Several lines': 'notes: |\n  first line\n  second line',
      'A comment': 'ram: 512 # in MB',
    },
  },
  extensions: ['.yaml', '.yml'],
  claimsPage: claimsIfParsedOrUnheaded,
  fenceNames: ['yaml'],
  parse: parseYamlBody,
  *parseAhead(source) {
    return (yield* readYamlChunks(source, source.whole, yamlChunkLength)) !== undefined;
  },
  parseBlockAhead: (source, range) => readYamlChunks(source, range, yamlChunkLength),
  childKinds: ['field', 'row'],
  hasTypedValues: true,
  references: {
    noun: 'an alias',
    hint: 'To change an anchored value for all its aliases, set that value by its own address.',
  },
  prependOffset: startOfDocument,
  brackets: { comment: /#.*/g },
  commentsIn: (content) => content.match(/^#.*|[ \t]# .*/gm) ?? [],
  // A member of a block collection. Those between brackets are counted as JSON's are.
  itemSigns: [{ pattern: /^[ \t]*(?:- )+|^[ \t-]{0,80}[^\s|:;"][^\n|:]{0,40}:(?=\s)/gm, bytes: 1700 }],
};

/** Lines above the `---` that opens a document would be a document of their own. */
function startOfDocument(source: Source, content: Range): number {
  for (const line of source.lines(content)) {
    const text = source.slice(line);
    if (/^---(?:\s+#.*|\s*)$/.test(text)) return line.next;
    if (!/^(?:%|\s*#|\s*$)/.test(text)) break;
  }
  return content.start;
}
