import { WikiError } from '../errors.js';
import { type Html, html } from '../render/core/html.js';
import { textOf, type WebSedResult } from '../tables/index.js';
import { problemsHtml } from './table-html.js';
import { fillPlainly, fillTemplates } from './table-template.js';

export async function webSedHtml(result: WebSedResult): Promise<Html> {
  return html`<div class="web-sed">${await fillTemplates(templatesOf(result))}</div>${problemsHtml(result.problems)}`;
}

/** Plain text cannot show a problem, so a problem that left no records is thrown instead. */
export function webSedText(result: WebSedResult): string {
  const [problem] = result.problems;
  if (!problem || result.records.length > 0) return fillPlainly(templatesOf(result));
  throw new WikiError('invalid', problem.detail, { resource: problem.resource });
}

/** The template once for each record. */
const templatesOf = ({ template, records }: WebSedResult): Parameters<typeof fillPlainly>[0] =>
  records.map((record) => [template, (name) => (Object.hasOwn(record, name) ? textOf(record[name]) : undefined)]);
