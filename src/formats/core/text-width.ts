import { createRequire } from 'node:module';
import type stringWidth from 'string-width';

let measure: typeof stringWidth | undefined;

/** How many columns of a terminal or an editor a text takes. */
export function textWidth(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  // The library makes an `Intl.Segmenter` as it loads, which would be a fifth of the work of a short command.
  measure ??= createRequire(import.meta.url)('string-width').default as typeof stringWidth;
  return measure(text);
}
