/* What a file leaves open, in plain words, each with the control that settles it. */

import { counted } from '../../../counted.js';
import { attributes, type Fragment, type Html, html } from '../../../render/core/html.js';
import { type Option, optionsHtml } from '../widgets.js';
import { delimiters, type Upload } from './upload.js';

const encodings: readonly Option[] = [
  ['utf-8', 'Unicode (UTF-8)'],
  ['utf-16le', 'Unicode (UTF-16)'],
  ['windows-1252', 'Western European (Windows)'],
  ['macintosh', 'Western European (Mac)'],
  ['cp850', 'Western European (DOS)'],
  ['windows-1250', 'Central European'],
  ['windows-1257', 'Baltic'],
  ['windows-1251', 'Cyrillic (Windows)'],
  ['koi8-r', 'Cyrillic (KOI8-R)'],
  ['windows-1253', 'Greek'],
  ['windows-1254', 'Turkish'],
  ['windows-1255', 'Hebrew'],
  ['windows-1256', 'Arabic'],
  ['windows-874', 'Thai'],
  ['windows-1258', 'Vietnamese'],
  ['shift_jis', 'Japanese (Shift JIS)'],
  ['euc-jp', 'Japanese (EUC)'],
  ['gbk', 'Simplified Chinese'],
  ['big5', 'Traditional Chinese'],
  ['euc-kr', 'Korean'],
];

export const shortened = (text: string, most = 60): string =>
  text.length > most ? `${text.slice(0, most).toWellFormed()}…` : text;

const sample = (text: string): Html => html`<samp>${shortened(text)}</samp>`;

/** A choice that changes the preview. The page's script asks for the new one at once. */
export const choiceField = (
  name: string,
  label: string,
  choices: readonly Option[],
  chosen: string | undefined,
): Html =>
  html`<div class="field"><label for="tb-${name}">${label}</label>
    <select id="tb-${name}" name="${name}" data-refresh>${optionsHtml(choices, chosen)}</select></div>`;

/** The encoding, the delimiter and the header. The first choice of each leaves it to be found, and says what was. */
export function readingFields({ form, survey, lacksEncoding }: Upload): Html {
  const { sheet, firstLines } = survey;
  const field = (name: string, label: string, found: string | undefined, choices: readonly Option[]): Html => {
    const chosen = form.get(name);
    return choiceField(name, label, [['', chosen || !found ? 'Automatic' : `Automatic: ${found}`], ...choices], chosen);
  };
  const encoding = encodings.find(([name]) => name === survey.encoding.toLowerCase())?.[1] ?? survey.encoding;
  const delimiter = Object.entries(delimiters).find(([, mark]) => mark === sheet?.delimiter)?.[0] ?? sheet?.delimiter;
  const lines = firstLines.flatMap((text, at): Option[] =>
    /[^\s,;|]/.test(text) ? [[String(at + 1), `Line ${at + 1}: ${shortened(text, 40)}`]] : [],
  );
  return html`<div class="reading">
    ${field('encoding', 'Encoding', lacksEncoding ? 'not sure' : encoding, encodings)}
    ${field('delimiter', 'Between the values', delimiter, [
      ['comma', 'Comma'],
      ['semicolon', 'Semicolon'],
      ['tab', 'Tab'],
      ['bar', 'Vertical bar'],
    ])}
    ${field('header', 'Column names', sheet && `line ${sheet.header.line}`, [...lines, ['0', 'The file has none']])}
  </div>`;
}

function question(
  text: Fragment,
  name: string,
  choices: readonly Option[],
  chosen: string | undefined,
  refreshes: boolean,
): Html {
  const radios = choices.map(([value, label]) => {
    const state = attributes({ name, value, checked: value === chosen, 'data-refresh': refreshes });
    return html`<label><input type="radio" required${state}> ${label}</label>`;
  });
  return html`<li><fieldset><legend>${text}</legend><div class="radios">${radios}</div></fieldset></li>`;
}

/** The doubts about which text is a row and which a value. */
export function layoutDoubts(upload: Upload): Fragment[] {
  const { sheet, spaces, total, repeatedHeaders, firstLines, isEncodingInDoubt } = upload.survey;
  const note = (text: Fragment): Html => html`<li>${text}</li>`;
  const rowQuestion = (text: Fragment, name: 'total' | 'repeats'): Html =>
    question(
      text,
      name,
      [
        ['keep', 'Import as a record'],
        ['omit', 'Leave out'],
      ],
      upload.leavesOut(name) ? 'omit' : 'keep',
      true,
    );
  const title = firstLines
    .slice(0, Math.max(0, (sheet?.header.line ?? 0) - 1))
    .find((line) => /[^\s,;|]/.test(line) && !/^"?sep=/i.test(line));
  const short = sheet?.rows.filter(({ isShort }) => isShort) ?? [];
  const unnamed = sheet?.header.line
    ? sheet.header.cells.find((name) => /^Column \d+$/.test(name) && !firstLines[sheet.header.line - 1]?.includes(name))
    : undefined;
  // A doubt's first sentence is its cause. The rest tells how to mend the file, which the choices here make needless.
  const cause = sheet?.doubt?.detail.replace(/(?<=\.) [A-Z][^"]*(?:"# "[^"]*)?$/, '');
  return [
    isEncodingInDoubt &&
      note(
        upload.lacksEncoding
          ? 'The file does not say which alphabet it is written in. Choose the “Encoding” with which the rows below read properly.'
          : 'The file does not seem to be in the chosen encoding. Check that the rows below read properly.',
      ),
    title !== undefined &&
      note(html`What stands above the column names, such as ${sample(title)}, is taken for a title and left out.
      If that is wrong, choose another line under “Column names”.`),
    cause &&
      note(
        `Line ${sheet?.doubt?.line}: ${cause} If the rows below look wrong, change “Between the values” or “Column names”.`,
      ),
    sheet?.header.cells.length === 1 &&
      note('The file is read as one column. If it has more, change “Between the values”.'),
    unnamed &&
      note(html`Some values stand under no name, so their column is called ${sample(unnamed)}. If they belong
      to another column, change “Between the values”, or put quotes around them in the file.`),
    short[0] &&
      note(
        `${counted(short.length, 'line')} had fewer values than there are columns, first line ${short[0].line}. The rest is left empty.`,
      ),
    spaces &&
      question(
        html`Some values have spaces around them, such as ${sample(spaces.text)} on line ${spaces.line}.`,
        'spaces',
        [
          ['keep', 'Keep the spaces'],
          ['drop', 'Drop the spaces'],
        ],
        spaces.areKept ? 'keep' : 'drop',
        true,
      ),
    total && rowQuestion(`Line ${total.line} looks like a total. As a record, it would count twice in sums.`, 'total'),
    repeatedHeaders[0] &&
      rowQuestion(
        `The column names are repeated on ${counted(repeatedHeaders.length, 'line')}, first on line ${repeatedHeaders[0].line}.`,
        'repeats',
      ),
  ];
}

/**
 * Asks how a column's numbers or dates are meant.
 * @param noAnswer the label of the choice that leaves it open; without one, an answer is required
 */
export function columnQuestion(upload: Upload, at: number, noAnswer?: string): Fragment {
  const column = upload.survey.columns[at];
  if (!column) return false;
  const { label, verdict } = column;
  const example =
    column.ambiguous ?? upload.sheet?.rows.find(({ cells }) => /\d[.,/-]\d/.test(cells[at] ?? ''))?.cells[at] ?? '';
  const open: Option[] = noAnswer ? [['', noAnswer]] : [];
  const ask = (text: Html, choices: readonly Option[]): Html =>
    question(
      text,
      upload.fieldFor('notation', at),
      [...choices, ...open],
      upload.notationOf(at) ?? '',
      noAnswer !== undefined,
    );
  if (verdict.kind === 'date' && verdict.dateOrder) {
    const text = html`In <b>${label}</b>, dates such as ${sample(example)} have the ${verdict.dateOrder} first.`;
    return ask(text, [[verdict.dateOrder, 'Write them with the year first, which every table reads']]);
  }
  if (verdict.kind === 'date') {
    return ask(html`In <b>${label}</b>, does the day or the month come first in ${sample(example)}?`, [
      ['day', 'Day first'],
      ['month', 'Month first'],
    ]);
  }
  if (column.ambiguous === undefined) {
    const text = html`In <b>${label}</b>, numbers such as ${sample(example)} have another decimal mark than those in the table.`;
    return ask(text, [[verdict.decimal ?? '.', 'Write them as the table does']]);
  }
  const [mark, other, word] = example.includes(',') ? [',', '.', 'comma'] : ['.', ',', 'point'];
  return ask(html`In <b>${label}</b>, what does the ${word} in ${sample(example)} mean?`, [
    [mark, 'Decimals follow it'],
    [other, 'It marks thousands'],
  ]);
}

/** Values that do not fit their columns' types. */
export const misfitNotes = ({ survey }: Upload): Fragment[] =>
  survey.columns.map(
    ({ label, verdict, misfit }) =>
      misfit &&
      html`<li><b>${label}</b> is mostly ${verdict.kind}s, but line ${misfit.line} has ${sample(misfit.text)}.
      Such values are stored as they are, and sums and charts pass them over.</li>`,
  );
