import type { FormatDefinition } from '../core/format-definition.js';
import { claimsIfParsedOrUnheaded } from '../core/hints.js';
import { parseYamlBody } from './yaml-body.js';

/** Nearly any text is valid YAML, so this format is never detected: a name or a fence declares it. */
export const yamlFormat: FormatDefinition<'yaml'> = {
  name: 'yaml',
  label: 'YAML',
  extensions: ['.yaml', '.yml'],
  claimsPage: claimsIfParsedOrUnheaded,
  fenceNames: ['yaml'],
  parse: parseYamlBody,
  childKinds: ['field', 'row'],
  hasTypedValues: true,
  references: {
    noun: 'an alias',
    hint: 'To change an anchored value for all its aliases, set that value by its own address.',
  },
  commentsIn: (content) => content.match(/^#.*|[ \t]# .*/gm) ?? [],
  // A member of a block collection. Those between brackets are counted as JSON's are.
  itemSigns: [{ pattern: /^[ \t]*(?:- )+|^[ \t-]{0,80}[^\s|:;"][^\n|:]{0,40}:(?=\s)/gm, bytes: 1300 }],
};
