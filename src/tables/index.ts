/* What the other parts of tbitems may use of tables. The library's own exports are in ../index.ts. */

export { settingNameOf } from './config/setting-names.js';
export { fillSlots } from './config/template-slots.js';
export { columnAttributes, printSettings, type SettingLine, withColumnAttributes } from './config/write-settings.js';
export { respellColumn, sheetAsPage, sheetAsUpload } from './csv/print-sheet.js';
export { type CsvSurvey, surveyCsv } from './csv/survey-csv.js';
export { csvLines, toCsv } from './csv/write-csv.js';
export type { ChangedColumn } from './dependents/column-users.js';
export { holdsTableSettings, namedSources, pagePatternIn, targetsIn } from './dependents/named-sources.js';
export type { ColumnFollowing } from './dependents/other-tables.js';
export type { ReferringCell } from './dependents/referring-cells.js';
export type { TableOnPage } from './dependents/table-dependents.js';
export { printName } from './expression/parse-expression.js';
export { configurationIn } from './open-table.js';
export { isNamePattern, isNestedSpec, isRegularExpression } from './pattern/name-syntax.js';
export { offeredSortType, printSort, printSummary } from './query/print-settings.js';
export type { WebSedResult } from './run-web-sed.js';
export { splitAtColons } from './scanner/source-list.js';
export type { NamedRow, TabledRecord } from './single-record/tabled-record.js';
export {
  type ActionOptions,
  type ActionResult,
  type ChartPoint,
  chartKinds,
  type FilterParts,
  fieldTypes,
  type ProseOrigin,
  type SavedRow,
  type TableAction,
  type TableCell,
  type TableChart,
  type TableColumn,
  type TableQuery,
  type TableReply,
  type TableResult,
  type TableRow,
  type TablesOptions,
} from './table-types.js';
export { type TableQueryInput, Tables } from './tables.js';
export { columnPath, textOf, valueIn } from './values/cell-values.js';
