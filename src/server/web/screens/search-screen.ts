import { counted } from '../../../counted.js';
import { type Fragment, html } from '../../../render/core/html.js';
import { wikiUrl } from '../../../render/core/item-urls.js';
import type { Hit } from '../../../search/search-result.js';
import { splitResource } from '../item-words.js';
import { actionUrl, countIn } from '../urls.js';
import type { Action } from '../visit.js';
import { pager, problemList } from '../widgets.js';

const hitsAtOnce = 20;

function snippetHtml({ snippet, marks }: Hit): Fragment {
  const marked = marks.map(
    ([start, end], at) => html`${snippet.slice(marks[at - 1]?.[1], start)}<mark>${snippet.slice(start, end)}</mark>`,
  );
  return [marked, snippet.slice(marks.at(-1)?.[1])];
}

function hitHtml(hit: Hit): Fragment {
  const { resource, kind, title, pageTitle } = hit;
  const { page } = splitResource(resource);
  const place = [...new Set([pageTitle, page])].filter((name) => name !== title).join(' · ');
  return html`<li><a href="${wikiUrl(resource)}">${title}</a> <span class="tag">${kind}</span>
    ${place && html`<span class="hint">${place}</span>`}<p>${snippetHtml(hit)}</p></li>`;
}

export const search: Action = {
  needs: 'read',
  async get({ search, url }) {
    const q = url.searchParams.get('q')?.trim() ?? '';
    const paging = { offset: countIn(url, 'offset') ?? 0, limit: hitsAtOnce };
    const { hits, total, problems = [] } = await search.find(q, paging);
    const entries = hits.map(hitHtml);
    const advice = 'Every word must match. Put a phrase in "quotes", and end the start of a word with *.';
    const body = html`<header class="head"><div><h1>Search</h1>
        ${q && html`<p class="hint">${counted(total, 'result')} for “${q}”</p>`}</div></header>
      ${problemList(problems)}
      ${hits.length > 0 ? html`<ol class="hits">${entries}</ol>` : html`<p class="empty">${advice}</p>`}
      ${pager({ ...paging, total }, (offset) => actionUrl('', 'search', { q, offset }))}`;
    return { title: q ? `Search for ${q}` : 'Search', body };
  },
};
