/**
 * Reads a `bytea` value in either of the forms that the setting `bytea_output` chooses between. The driver's own
 * reading of the form `escape` takes seconds for a large page.
 */
export function parseBytea(text: string): Buffer {
  if (text.startsWith('\\x')) return Buffer.from(text.slice(2), 'hex');
  // A backslash is doubled, and a byte that is not printable ASCII is a backslash and three octal digits.
  const bytes = Buffer.allocUnsafe(text.length);
  let length = 0;
  for (let at = 0; at < text.length; length += 1) {
    const isEscape = text[at] === '\\';
    if (isEscape && text[at + 1] !== '\\') {
      bytes[length] = Number.parseInt(text.slice(at + 1, at + 4), 8);
      at += 4;
    } else {
      bytes[length] = text.charCodeAt(at);
      at += isEscape ? 2 : 1;
    }
  }
  // A copy, so that a cached page does not hold on to the larger buffer.
  return Buffer.from(bytes.subarray(0, length));
}
