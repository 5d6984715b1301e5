import { quote, WikiError } from '../../../errors.js';
import { Source, withLfForCr } from '../source.js';
import { charsetNamed } from './code-pages.js';
import { type Decoded, decode } from './encoding.js';

/* Text that is sent as bytes is stored in another encoding, so a wrong guess at its own could never be corrected. */

/**
 * @param mend a sentence that says how to name the encoding
 * @throws WikiError `invalid` if the charset is in doubt
 */
export function certainText({ text, encoding: { doubt } }: Decoded, mend: string): string {
  if (doubt) throw new WikiError('invalid', `The text that was sent ${doubt}. ${mend}`);
  return text;
}

/**
 * The text of a CSV file that is to be imported.
 * @throws WikiError `invalid` if its charset is in doubt, or it has a stray byte
 */
export function decodeImport(file: Uint8Array, encodingName: string | undefined): string {
  const charset = encodingName === undefined ? undefined : charsetNamed(encodingName);
  if (encodingName !== undefined && !charset) {
    throw new WikiError('bad_request', `There is no encoding ${quote(encodingName)}.`, { field: 'encoding' });
  }
  const decoded = decode(Buffer.from(file.buffer, file.byteOffset, file.byteLength), charset);
  const mend = 'Give the import an "encoding", such as windows-1251. It takes the same names as "encodings" does.';
  const text = certainText(decoded, mend);
  const stray = decoded.encoding.irregulars.find(({ isStray }) => isStray);
  if (!stray) return text;
  const { line } = new Source(withLfForCr(text), 0).position(stray.start);
  const cause = `The CSV ${charset ? 'is said' : 'seems'} to be ${decoded.encoding.charset.name}, but line ${line} is not.`;
  throw new WikiError('invalid', `${cause} Mend that line, unless all of it is in another encoding. ${mend}`, { line });
}
