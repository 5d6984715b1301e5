/* The fields of the column dialog, and the attributes that they stand for. */

import { attributes, type Fragment, type Html, html } from '../../../../render/core/html.js';
import type { TableColumn } from '../../../../tables/index.js';
import type { Form } from '../../form.js';
import { typeWords } from '../../item-words.js';
import { type Option, optionsHtml } from '../../widgets.js';

export const attributeNames = ['type', 'possible_values', 'colors', 'formula', 'refers_to', 'refers_by'] as const;

/** An attribute that is not set is empty. */
export type ColumnAttributes = Record<(typeof attributeNames)[number], string>;

const types: readonly Option[] = [
  ['Text', 'Text'],
  ['TextArea', 'Long text'],
  ['Number', 'Number'],
  ['Date', 'Date'],
  ['Checkbox', 'Checkbox'],
  ['Select', 'Choice, from a menu'],
  ['Radio', 'Choice, from buttons'],
  ['List', 'List'],
];
const palette = ['red', 'orange', 'yellow', 'green', 'teal', 'blue', 'purple', 'pink', 'gray'];
const spareColorRows = 2;

const linesIn = (text: string): string[] => text.split('\n').flatMap((line) => line.trim() || []);

function colorRules(colors: string): [value: string, color: string][] {
  return linesIn(colors).map((line) => {
    const colon = line.lastIndexOf(':');
    return colon < 0 ? [line, ''] : [line.slice(0, colon).trim(), line.slice(colon + 1).trim()];
  });
}

const printColorRules = (rules: readonly (readonly [string, string])[]): string =>
  rules.flatMap(([value, color]) => (color ? `${value}:${color}` : [])).join('\n');

/** Spells attributes as an untouched form sends them back, so that only real changes are written. */
export function normalised(read: (name: string) => string | undefined): ColumnAttributes {
  const text = (name: string): string => read(name)?.trim() ?? '';
  return {
    type: types.find(([name]) => name.toLowerCase() === text('type').toLowerCase())?.[0] ?? text('type'),
    possible_values: linesIn(text('possible_values')).join('\n'),
    colors: printColorRules(colorRules(text('colors'))),
    formula: text('formula'),
    refers_to: text('refers_to'),
    refers_by: text('refers_by'),
  };
}

export function attributesIn(form: Form): ColumnAttributes {
  const choices = linesIn(form.get('possible_values') ?? '');
  const rules = form.all('color_value').map((typed, at) => {
    const value = typed.trim();
    // A rule that starts with a parenthesis is a condition, so a choice such as "(none)" is written as one.
    const isMistakable = value.startsWith('(') && choices.includes(value);
    return [isMistakable ? `(value == ${JSON.stringify(value)})` : value, form.all('color')[at] ?? ''] as const;
  });
  return normalised((name) => (name === 'colors' ? printColorRules(rules) : form.get(name)));
}

function field(name: string, label: string, control: (common: Html) => Html, hint?: Fragment): Html {
  const id = `tb-column-${name}`;
  const common = attributes({ id, name, 'aria-describedby': hint !== undefined && `${id}-hint` });
  return html`<div class="field"><label for="${id}">${label}</label>${control(common)}
    ${hint && html`<p class="hint" id="${id}-hint">${hint}</p>`}</div>`;
}

export const formulaField = (formula: string, columns: readonly string[]): Html =>
  field(
    'formula',
    'Formula',
    (common) => html`<textarea${common} class="formula" rows="2" spellcheck="false" required>\n${formula}</textarea>`,
    html`Such as <code>round(n * price, 2)</code> or <code>"late" if due &lt; today() else ""</code>.
      The columns are ${columns.map((name, at) => [at > 0 && ', ', html`<code>${name}</code>`])}.`,
  );

/** @param tables what a reference may point at, as suggestions */
export function valueFields(
  values: ColumnAttributes,
  column: TableColumn | undefined,
  tables: readonly string[],
): Html {
  const automatic: Option = ['', column && !values.type ? `Automatic (${typeWords(column.type)})` : 'Automatic'];
  const typeOptions = optionsHtml([automatic, ...types], values.type);
  const choices = (common: Html): Html => html`<textarea${common} rows="3">\n${values.possible_values}</textarea>`;
  const target = (common: Html): Html => html`<input${common} value="${values.refers_to}" list="tb-tables">
    <datalist id="tb-tables">${tables.map((table) => html`<option value="${table}"></option>`)}</datalist>`;
  const key = (common: Html): Html => html`<input${common} value="${values.refers_by}" placeholder="The first">`;
  return html`${field('type', 'Type', (common) => html`<select${common}>${typeOptions}</select>`)}
    ${field('possible_values', 'Choices', choices, 'One on each line. With none, any value will do.')}
    ${colorFields(values)}
    <div class="pair">${field('refers_to', 'Refers to the table', target)}${field('refers_by', 'By its column', key)}</div>`;
}

function colorFields({ colors, possible_values: choices }: ColumnAttributes): Html {
  const rules = colorRules(colors);
  const uncoloured = linesIn(choices).filter((choice) => !rules.some(([value]) => value === choice));
  const offered = [...uncoloured, ...Array<string>(spareColorRows).fill('')];
  const rows = [...rules, ...offered.map((value) => [value, ''] as const)].map(([value, color], at) => {
    const options = [...new Set(['', ...palette, color])].map((name): Option => [name, name || 'No colour']);
    return html`<div class="pair"><input name="color_value" value="${value}" placeholder="Value" aria-label="Value ${at + 1}">
      <select name="color" aria-label="Colour ${at + 1}">${optionsHtml(options, color)}</select></div>`;
  });
  return html`<fieldset class="field colors"><legend>Colours</legend>${rows}
    <p class="hint">A value, or a condition such as <code>(value &gt; 100)</code>. The first that fits wins.</p></fieldset>`;
}
