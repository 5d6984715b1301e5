import { mediaTypeBySignature } from './binary/signatures.js';

/*
 * These lists are closed on purpose. A browser runs a script or applies a style sheet from the wiki's own origin if it
 * comes with the type of one, so no page may ever get such a type, whatever its name.
 */

const textTypes = new Map(
  Object.entries({
    csv: 'text/csv',
    htm: 'text/html',
    html: 'text/html',
    json: 'application/json',
    jsonl: 'application/x-ndjson',
    markdown: 'text/markdown',
    md: 'text/markdown',
    ndjson: 'application/x-ndjson',
    svg: 'image/svg+xml',
    toml: 'application/toml',
    tsv: 'text/tab-separated-values',
    xml: 'application/xml',
    yaml: 'application/yaml',
    yml: 'application/yaml',
  }),
);

const binaryTypes = new Map(
  Object.entries({
    '7z': 'application/x-7z-compressed',
    avif: 'image/avif',
    bmp: 'image/bmp',
    docx: 'application/vnd.openxmlformats-officedocument.wordprocessingml.document',
    gif: 'image/gif',
    ico: 'image/vnd.microsoft.icon',
    jpeg: 'image/jpeg',
    jpg: 'image/jpeg',
    mp3: 'audio/mpeg',
    mp4: 'video/mp4',
    ods: 'application/vnd.oasis.opendocument.spreadsheet',
    odt: 'application/vnd.oasis.opendocument.text',
    pdf: 'application/pdf',
    png: 'image/png',
    pptx: 'application/vnd.openxmlformats-officedocument.presentationml.presentation',
    tif: 'image/tiff',
    tiff: 'image/tiff',
    wav: 'audio/wav',
    webm: 'video/webm',
    webp: 'image/webp',
    xlsx: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
  }),
);

const extensionOf = (pageName: string): string => /\.(\w{1,10})$/.exec(pageName)?.[1]?.toLowerCase() ?? '';

export const mediaTypeOfText = (pageName: string): string => textTypes.get(extensionOf(pageName)) ?? 'text/plain';

/** The bytes know better than the name, except that office documents are all ZIP archives. */
export function mediaTypeOfBinary(pageName: string, bytes: Buffer): string {
  const declared = mediaTypeBySignature(bytes);
  const named = binaryTypes.get(extensionOf(pageName));
  if (declared === 'application/zip' && named?.startsWith('application/vnd.')) return named;
  return declared ?? named ?? 'application/octet-stream';
}

/** Whether every browser can show a page of this type as a picture. */
export const isPictureType = (mediaType: string): boolean =>
  mediaType.startsWith('image/') && mediaType !== 'image/tiff';

/** Whether a page of this name is likely to be a picture, for a caller that cannot look at its bytes. */
export const isPictureName = (pageName: string): boolean =>
  isPictureType(binaryTypes.get(extensionOf(pageName)) ?? mediaTypeOfText(pageName));
