import { parseColor } from '../../color.js';
import { attributes, type Html } from './html.js';

/**
 * The attribute that colours a cell or row. The browser pages forbid inline styles, which leaves
 * `bgcolor`; it also works where the HTML is shown without our style sheet.
 */
export const background = (color: string | undefined): Html =>
  attributes({ bgcolor: color === undefined ? undefined : parseColor(color) });
