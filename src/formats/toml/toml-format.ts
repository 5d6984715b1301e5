import type { FormatDefinition } from '../core/format-definition.js';
import { claimsUnlessWikiPage } from '../core/hints.js';
import { readTomlChunks, tomlChunkLength } from './chunks/toml-chunks.js';
import { parseTomlBody } from './toml-body.js';

/**
 * TOML is never detected, since its text looks like name=value settings. It has no fence name either:
 * a block that opens with `#!toml` names a processor, and holds such settings.
 */
export const tomlFormat: FormatDefinition<'toml'> = {
  name: 'toml',
  label: 'TOML',
  guide: {
    grammar: 'toml',
    title: 'TOML',
    summary: 'Each line gives a name its value. Text stands in quotes; numbers, dates, true and false do not.',
    examples: {
      Values: 'board = "bbb"\nram = 512',
      'A list': 'tags = ["arm", "lab"]',
      'A group of values': '[serial]\nbaud = 9600',
      'One record of a list': '[[boards]]\nid = "bbb"',
      'A comment': 'ram = 512 # in MB',
    },
  },
  extensions: ['.toml'],
  codeLanguages: ['toml'],
  // A string of several lines may hold what looks like wiki markup.
  claimsPage: (page) => !page.body().broken || claimsUnlessWikiPage(page),
  parse: parseTomlBody,
  *parseAhead(source) {
    return (yield* readTomlChunks(source, source.whole, tomlChunkLength)) !== undefined;
  },
  parseBlockAhead: (source, range) => readTomlChunks(source, range, tomlChunkLength),
  childKinds: ['field', 'row'],
  hasTypedValues: true,
  brackets: { comment: /#.*/g },
  commentsIn: (content) => content.match(/^[ \t]{0,80}#.*|[ \t]# .*/gm) ?? [],
  // A pair on a line of its own. Headers, and members between brackets, are counted as JSON's brackets are.
  itemSigns: [{ pattern: /^[ \t]{0,80}[\w."'-]{1,80} {0,40}= ?(?:["'[{+-]|\d|true|false)/gm, bytes: 1000 }],
};
