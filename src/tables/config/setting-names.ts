export const settingNames = [
  'conf',
  'query',
  'source_spec',
  'match_spec',
  'record_start',
  'search',
  'cols',
  'sortby',
  'row_output_list',
  'series_by',
  'series_order',
  'group_by',
  'summary',
  'pivot',
  'chart',
  'x',
  'y',
  'limit',
  'offset',
  'show_header',
  'show_record',
  'show_footer',
  'add_form',
  'edit_form',
] as const;
export type SettingName = (typeof settingNames)[number];

/** TBWiki's other spellings of some settings. */
const aliases = new Map([
  ['col_list', 'cols'],
  ['row_filter', 'filter'],
  ['color_list', 'colors'],
]);

/** The settings that belong to the `field=` line above them. */
export const fieldAttributes = [
  'type',
  'label',
  'possible_values',
  'colors',
  'formula',
  'date_format',
  'decimal',
  'required',
  'unique',
  'default',
  'refers_to',
  'refers_by',
];

export const settingNameOf = (written: string): string => aliases.get(written) ?? written;
export const isFieldAttribute = (name: string): boolean => fieldAttributes.includes(name);
export const isSettingName = (name: string): name is SettingName => settingNames.some((known) => known === name);
