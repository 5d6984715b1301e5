import { isFlatRecord } from '../core/data.js';
import type { FormatDefinition } from '../core/format-definition.js';
import { hasMember } from '../flat/members.js';
import { detectAttributes, parseAttributes, parseAttributesAhead } from './attributes.js';
import { checkForOtherReaders } from './other-readers.js';

/** Lines of `name=value`. */
export const tbattrFormat: FormatDefinition<'tbattr'> = {
  name: 'tbattr',
  label: 'name=value text',
  guide: {
    grammar: 'attributes',
    title: 'names and values',
    summary: 'Each line gives a name its value. A line of any other kind can turn the page into wiki text.',
    examples: {
      'A value': 'baud=115200',
      'Spaces at the ends': 'prompt="login: "',
      'Several lines': 'banner="""first line\nsecond line"""',
      'A comment, on a line of its own': '# Serial port',
    },
  },
  detect(source, range, fence) {
    const body = detectAttributes(source, range, fence === undefined);
    if (!body || source.slice(range).trim() === '') return undefined;
    // Only a processor's settings may have the rows of a table among their entries.
    if (fence?.processor !== undefined) return body;
    return hasMember(body.children, 'table') ? undefined : body;
  },
  parse: (source, range, readBlock) => parseAttributes(source, range, readBlock !== undefined),
  parseAhead: (source, _pageName, isExpected) => parseAttributesAhead(source, !isExpected),
  suitsNewContent: (data, holder) => holder === 'block' && isFlatRecord(data),
  childKinds: ['field', 'block'],
  holdsSettings: true,
  holdsStanzas: true,
  checkPageEdit: checkForOtherReaders,
  // An entry or a comment.
  itemSigns: [{ pattern: /^[ \t]*(?:#|[^\s|=;][^\s|=]{0,79}[ \t]?=)/gm, bytes: 700 }],
};
