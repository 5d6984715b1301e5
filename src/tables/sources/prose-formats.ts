import { definitionOf, type Format } from '../../formats/registry.js';

/** Whether a format reads prose as one record, whose fields and sections are the columns. */
export const isProseRecord = (format: Format | undefined): boolean =>
  format !== undefined && definitionOf(format).recordFormat === format;

/** Whether a format reads prose as a document, and not as a record. */
export const isPlainProse = (format: Format): boolean =>
  definitionOf(format).prose !== undefined && !isProseRecord(format);
