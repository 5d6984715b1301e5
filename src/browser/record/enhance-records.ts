import { editFields } from './edit-fields.js';
import { loadLateParts } from './late-parts.js';
import { pickReferences } from './picker.js';

/** Starts the scripts of a record's screen and of the record forms. */
export function enhanceRecords(): void {
  pickReferences();
  if (!document.querySelector('.record-head')) return;
  editFields();
  loadLateParts();
}
