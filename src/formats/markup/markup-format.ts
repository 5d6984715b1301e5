import { isFlatRecord } from '../core/data.js';
import type { FormatDefinition } from '../core/format-definition.js';
import { foreignSign } from './foreign-sign.js';
import { withoutDefinitions } from './markup-record.js';
import { parseMarkup, shiftHeadings } from './parse-markup.js';

type Markup = FormatDefinition<'tbmarkup' | 'tbwikidb'>;

const shared = {
  label: 'wiki markup',
  childKinds: ['section', 'block', 'field'],
  prose: 'wiki',
  valueProse: 'wiki',
  recordFormat: 'tbwikidb',
  foreignSign,
  withoutInnerFields: withoutDefinitions,
  shiftHeadings,
} satisfies Partial<Markup>;

/** Wiki markup that has no definitions, and so no data. */
export const markupFormat: Markup = {
  ...shared,
  name: 'tbmarkup',
  parse: (source, range, readBlock) => parseMarkup(source, range, readBlock, 'tbmarkup'),
  // A heading or a definition.
  itemSigns: [{ pattern: /^[ \t]*[=;]/gm, bytes: 700 }],
};

/** Wiki markup read as one record, whose fields are its definitions and its level-1 sections. */
export const markupRecordFormat: Markup = {
  ...shared,
  name: 'tbwikidb',
  parse: (source, range, readBlock) => parseMarkup(source, range, readBlock, 'tbwikidb'),
  suitsNewContent: (data, holder) => holder === 'page' && isFlatRecord(data),
  trimsValues: true,
};
