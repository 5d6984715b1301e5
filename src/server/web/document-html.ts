import { attributes, type Fragment, type Html, html } from '../../render/core/html.js';
import { type Notice, noticeHtml } from './notice.js';
import { actionUrl, relativeUrl } from './urls.js';
import type { Screen, Visit } from './visit.js';

type Frame = Pick<Visit, 'url' | 'caller' | 'access'>;

/** Puts a screen in the frame that all share. Its ids start with `tb-`, to keep clear of those that headings make. */
export function documentHtml(screen: Screen, frame: Frame, notice: Notice | undefined): Html {
  const { title, body, contents, revision } = screen;
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>${title} · tbitems</title>
<link rel="icon" href="/static/icon.svg">
<link rel="stylesheet" href="/static/frame.css">
<link rel="stylesheet" href="/static/content.css">
<link rel="stylesheet" href="/static/controls.css">
<link rel="stylesheet" href="/static/tables.css">
<link rel="stylesheet" href="/static/grid.css">
<link rel="stylesheet" href="/static/screens.css">
<link rel="stylesheet" href="/static/revisions.css">
<link rel="stylesheet" href="/static/files.css">
<link rel="stylesheet" href="/static/find.css">
<link rel="stylesheet" href="/static/record.css">
<link rel="stylesheet" href="/static/editor.css">
<script type="module" src="/static/scripts/main.js"></script>
</head>
<body${attributes({ 'data-revision': revision })}>
<a class="skip" href="#tb-main">Skip to the content</a>
<header class="top">
<a class="brand" href="/">tbitems</a>
${frame.caller && navigation(frame)}
</header>
<div id="tb-notice" role="status">${notice && noticeHtml(notice)}</div>
<div class="sheet">
<main id="tb-main">
${body}
</main>
${contents && html`<nav class="side" aria-label="On this page"><p>On this page</p>${contents}</nav>`}
</div>
</body>
</html>
`;
}

function navigation(frame: Frame): Html {
  const { searchParams } = frame.url;
  const words = searchParams.get('action') === 'search' ? searchParams.get('q') : '';
  return html`<form role="search" action="/wiki/">
<input type="hidden" name="action" value="search">
<input type="search" name="q" value="${words}" placeholder="Search" aria-label="Search the wiki">
</form>
<nav aria-label="Wiki">
<a href="/wiki/">Pages</a>
<a href="${actionUrl('', 'recent')}">Changes</a>
${account(frame)}
</nav>`;
}

function account({ access, caller, url }: Frame): Fragment {
  if (!access.tokensOn || url.searchParams.get('action') === 'sign_in') return false;
  if (caller?.name === undefined) {
    return html`<a href="${actionUrl('', 'sign_in', { back: relativeUrl(url) })}">Sign in</a>`;
  }
  return html`<form method="post" action="${actionUrl('', 'sign_out')}">
<span class="who">${caller.name}</span> <button class="link">Sign out</button></form>`;
}
