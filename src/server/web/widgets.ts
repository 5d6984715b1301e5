import { counted } from '../../counted.js';
import type { Problem } from '../../errors.js';
import { attributes, type Fragment, type Html, html } from '../../render/core/html.js';
import { wikiUrl } from '../../render/core/item-urls.js';
import { isByPosition, messageWords, placeWords, splitResource } from './item-words.js';

/** The names of the `icon-*` classes in the style sheets. */
export type Icon = 'edit' | 'history' | 'copy' | 'remove' | 'table';

export const iconLink = (icon: Icon, label: string, href: string): Html =>
  html`<a class="icon icon-${icon}" href="${href}" title="${label}" aria-label="${label}"></a>`;

/**
 * The page's script copies the resource string. Without scripts, the link leads to the item, where the string can be
 * selected.
 */
export function copyLink(resource: string, look: 'icon' | 'text' = 'icon'): Html {
  const common = attributes({
    href: `${wikiUrl(resource)}?action=show`,
    'data-copy': resource,
    title: `Copy ${resource}`,
  });
  if (look === 'text') return html`<a${common}>Copy address</a>`;
  return html`<a class="icon icon-copy"${common} aria-label="Copy address ${resource}"></a>`;
}

export const hiddenField = (name: string, value: string | number | undefined): Fragment =>
  value !== undefined && html`<input type="hidden" name="${name}" value="${value}">`;

export type Option = readonly [value: string, label: string];

export const optionsHtml = (options: readonly Option[], chosen?: string): Fragment =>
  options.map(([value, label]) => html`<option${attributes({ value, selected: value === chosen })}>${label}</option>`);

export const alertBox = (message: Fragment): Fragment =>
  message && html`<p class="alert" role="alert">${typeof message === 'string' ? messageWords(message) : message}</p>`;

export const formButtons = (label: string, cancel: string, kind: 'primary' | 'danger' = 'primary'): Html =>
  html`<div class="buttons"><button class="${kind}">${label}</button> <a class="button" href="${cancel}">Cancel</a></div>`;

/** Shows a time in UTC. The page's script converts it to the reader's time zone. */
export const timeTag = (iso: string): Html =>
  html`<time datetime="${iso}">${iso.slice(0, 10)} ${iso.slice(11, 16)} UTC</time>`;

/** The top of a screen that is about an item: what the screen does, and a way back. */
export const screenHead = (title: Fragment, place: string, href: string): Html =>
  html`<header class="head"><div><p class="crumbs"><a href="${href}">${place}</a></p><h1>${title}</h1></div></header>`;

const mostProblems = 20;

export function problemWords({ resource, line, detail }: Problem): string {
  // A line says better where a row is than its position does.
  const item = resource && (line && isByPosition(resource) ? splitResource(resource).page : placeWords(resource));
  const place = [item, line && `line ${line}`].filter(Boolean).join(', ');
  return `${place && `${place}: `}${messageWords(detail)}`;
}

export function problemList(problems: readonly Problem[]): Fragment {
  const shown = problems.slice(0, mostProblems).map((problem) => html`<li>${problemWords(problem)}</li>`);
  const summary = counted(problems.length, 'problem');
  return shown.length > 0 && html`<details class="problems"><summary>${summary}</summary><ul>${shown}</ul></details>`;
}

export interface Paging {
  readonly offset: number;
  readonly limit: number;
  readonly total: number;
}

export function pager({ offset, limit, total }: Paging, urlFor: (offset: number) => string): Fragment {
  if (limit === 0 || (offset === 0 && total <= limit)) return false;
  const last = Math.max(0, Math.ceil(total / limit) - 1) * limit;
  const link = (label: string, target: number, isOn: boolean): Html =>
    isOn ? html`<a href="${urlFor(target)}">${label}</a>` : html`<a aria-disabled="true">${label}</a>`;
  const [from, to, of] = [offset + 1, offset + limit, total].map((count) =>
    Math.min(count, total).toLocaleString('en'),
  );
  return html`<nav class="pager" aria-label="Paging">
    ${link('First', 0, offset > 0)} ${link('Previous', Math.max(0, Math.min(offset - limit, last)), offset > 0)}
    <span>${from}–${to} of ${of}</span>
    ${link('Next', offset + limit, offset + limit < total)} ${link('Last', last, offset + limit < total)}
  </nav>`;
}
