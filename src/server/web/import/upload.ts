import { createHash } from 'node:crypto';
import { promisify } from 'node:util';
import zlib from 'node:zlib';
import { quote, WikiError } from '../../../errors.js';
import { formatForBytes } from '../../../formats/registry.js';
import { type CsvSurvey, surveyCsv } from '../../../tables/index.js';
import { damagedForm, type Form } from '../form.js';
import type { Visit } from '../visit.js';

const notations = ['.', ',', 'day', 'month'] as const;

/** Room in a request for the form's other fields. */
const otherFieldsBytes = 1 << 16;

export const delimiters = { comma: ',', semicolon: ';', tab: '\t', bar: '|' } as const;

/**
 * A file that is being imported, with what its owner has said about it. The server keeps nothing between the steps:
 * the preview carries the file in a hidden field.
 */
export class Upload {
  private constructor(
    readonly form: Form,
    readonly fileName: string,
    /** The file for the hidden field, compressed and in base64. */
    readonly packed: string,
    readonly survey: CsvSurvey,
  ) {}

  /** Throws if the form has no file that could be CSV. */
  static async read(
    { form, wiki: { limits } }: Visit,
    table: { isColumn?: (cell: string) => boolean; keepsSpaces?: boolean } = {},
  ): Promise<Upload> {
    const [file] = form.files('file');
    const fileName = file?.name ?? form.get('file_name') ?? '';
    const bytes = file ? Buffer.from(await file.arrayBuffer()) : await unpack(form.get('packed'), limits.bodyBytes);
    requireText(fileName, bytes);
    const packed = file ? (await promisify(zlib.deflate)(bytes)).toString('base64') : (form.get('packed') ?? '');
    if (
      bytes.length > limits.pageBytes ||
      packed.length > Math.max(limits.bodyBytes - otherFieldsBytes, limits.bodyBytes / 2)
    ) {
      throw new WikiError('too_large', `${quote(fileName)} is too large for one table. Split it into several files.`);
    }
    const header = form.get('header') ?? '';
    const choices = {
      encoding: form.get('encoding') || undefined,
      delimiter: Object.entries(delimiters).find(([name]) => name === form.get('delimiter'))?.[1],
      headerLine: /^\d{1,3}$/.test(header) ? Number(header) : undefined,
      keepsSpaces: form.get('spaces') ? form.get('spaces') === 'keep' : table.keepsSpaces,
    };
    return new Upload(form, fileName, packed, await surveyCsv(bytes, choices, table.isColumn ?? (() => false)));
  }

  /** The rows that will be imported, under their header. Absent if the file cannot be read. */
  get sheet(): CsvSurvey['sheet'] {
    const { sheet, total, repeatedHeaders } = this.survey;
    const leftOut = new Set([this.leavesOut('total') && total, ...(this.leavesOut('repeats') ? repeatedHeaders : [])]);
    return sheet && { ...sheet, rows: sheet.rows.filter((row) => !leftOut.has(row)) };
  }

  /** A row is left out only at someone's word. */
  leavesOut(rows: 'total' | 'repeats'): boolean {
    return this.form.get(rows) === 'omit';
  }

  /** Stands for the columns and rows of a preview, and for the action that it describes. */
  get mark(): string {
    const { sheet, encoding, spaces } = this.survey;
    const shown = [
      encoding,
      sheet?.delimiter,
      sheet?.header,
      this.sheet?.rows.length,
      spaces?.areKept,
      this.form.get('key') || '',
    ];
    return createHash('sha256').update(JSON.stringify(shown)).digest('base64url');
  }

  /** Whether the final button was pressed on a preview that showed what would be stored now. */
  get isAgreed(): boolean {
    return this.isSubmitted && this.form.get('previewed') === this.mark && !this.lacksEncoding;
  }

  get isSubmitted(): boolean {
    return this.form.get('store') !== undefined;
  }

  /** A wrong guess at the encoding could not be corrected later, so it has to be confirmed. */
  get lacksEncoding(): boolean {
    return this.survey.isEncodingInDoubt && !this.form.get('encoding');
  }

  /** The name of a field about one column. It has the label too, so that an answer never passes to another column. */
  fieldFor(subject: 'notation' | 'type', at: number): string {
    return `${subject}.${at}.${Buffer.from(this.survey.columns[at]?.label ?? '').toString('base64url', 0, 30)}`;
  }

  /** The decimal mark of a column of numbers, or what comes first in a column of dates, if that has been said. */
  notationOf(at: number): (typeof notations)[number] | undefined {
    return notations.find((notation) => notation === this.form.get(this.fieldFor('notation', at)));
  }
}

async function unpack(packed: string | undefined, maxOutputLength: number): Promise<Buffer> {
  if (packed === undefined) return Buffer.alloc(0);
  return promisify(zlib.inflate)(Buffer.from(packed, 'base64'), { maxOutputLength }).catch(() => {
    throw damagedForm();
  });
}

function requireText(fileName: string, bytes: Buffer): void {
  if (bytes.length === 0) throw new WikiError('bad_request', 'Choose a file that has something in it.');
  if (!formatForBytes('', bytes)) return;
  const isWorkbook =
    /\.(?:xl[st][xmb]?|ods|numbers)$/i.test(fileName) || /^(?:PK|\xd0\xcf)/.test(bytes.toString('latin1', 0, 2));
  const detail = isWorkbook
    ? `${quote(fileName)} is a workbook, and has to be saved as CSV first. In Excel, choose File → Save As → “CSV UTF-8”. ` +
      'In LibreOffice, it is File → Save As → “Text CSV”, and in Google Sheets File → Download → CSV. ' +
      'That saves the sheet that is open. Then bring the new file here.'
    : `${quote(fileName)} is not a CSV or TSV file. To add a picture or another file, open a page and attach it there.`;
  throw new WikiError('invalid', detail);
}
