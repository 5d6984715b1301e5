const nameOrHex = /^(?:[a-z]{3,20}|#[\da-f]{3}|#[\da-f]{6})$/i;
const rgb = /^rgba?\( ?(\d{1,3})[, ]{1,3}(\d{1,3})[, ]{1,3}(\d{1,3})[\d.,/% ]{0,12}\)$/i;

/** A colour name, `#rgb`, `#rrggbb` or `rgb(r, g, b)` as HTML's colour attributes take it; undefined for the rest. */
export function parseColor(text: string): string | undefined {
  const color = text.trim();
  if (nameOrHex.test(color)) return /^(?:transparent|inherit|initial|none)$/i.test(color) ? undefined : color;
  const channels = rgb.exec(color)?.slice(1);
  return channels && `#${channels.map((it) => Math.min(255, Number(it)).toString(16).padStart(2, '0')).join('')}`;
}
