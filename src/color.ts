const nameOrHex = /^(?:[a-z]{3,20}|#[\da-f]{3}|#[\da-f]{6})$/i;
const noColor = /^(?:transparent|inherit|initial|none)$/i;
const rgb = /^rgba?\( ?(\d{1,3})[, ]{1,3}(\d{1,3})[, ]{1,3}(\d{1,3})[\d.,/% ]{0,12}\)$/i;

/**
 * Turns a colour name, `#rgb`, `#rrggbb` or `rgb(r, g, b)` into what HTML's colour attributes take.
 * Any other text gives undefined.
 */
export function parseColor(text: string): string | undefined {
  const color = text.trim();
  if (noColor.test(color)) return undefined;
  if (nameOrHex.test(color)) return color;
  const channels = rgb.exec(color)?.slice(1);
  if (!channels) return undefined;
  const hex = channels.map((channel) => Math.min(255, Number(channel)).toString(16).padStart(2, '0'));
  return `#${hex.join('')}`;
}
