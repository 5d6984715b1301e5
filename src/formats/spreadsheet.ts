/* What the import and export of tables share with CSV pages, so that a file reads the same either way. */

export { findLayout } from './csv/find-layout.js';
export { guard, unguard } from './csv/formula-guard.js';
export { isTotal } from './csv/row-kinds.js';
