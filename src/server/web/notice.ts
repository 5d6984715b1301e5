import { type Data, isRecord } from '../../formats/core/data.js';
import { attributes, type Html, html } from '../../render/core/html.js';

/** The message that follows an action. */
export interface Notice {
  readonly text: string;
  /** The revision that the action made, if it made one. */
  readonly revision?: number | null;
  /** A screen of this wiki that shows the result, such as a new record. */
  readonly link?: { readonly label: string; readonly href: string };
}

const longestText = 300;
const longestLabel = 60;
const longestHref = 600;

export function noticeHtml({ text, revision, link }: Notice): Html {
  const linkHtml = link && html` <a href="${link.href}">${link.label}</a>`;
  return html`<div class="notice"${attributes({ 'data-revision': revision ?? undefined })}>${text}${linkHtml}</div>`;
}

/** A notice reaches the next screen in a cookie, which has little room. */
export function printNotice(notice: Notice | string): string {
  const { text, revision, link }: Notice = typeof notice === 'string' ? { text: notice } : notice;
  const fits = link && link.href.length <= longestHref;
  const shortLink = fits ? { label: link.label.slice(0, longestLabel).toWellFormed(), href: link.href } : undefined;
  const json = JSON.stringify({ text: text.slice(0, longestText).toWellFormed(), revision, link: shortLink });
  return Buffer.from(json).toString('base64url');
}

/** Another server on the same host can set this cookie too, so nothing in it is trusted. */
export function parseNotice(cookie: string): Notice | undefined {
  let parsed: Data;
  try {
    parsed = JSON.parse(Buffer.from(cookie, 'base64url').toString());
  } catch {
    return undefined;
  }
  if (!isRecord(parsed) || typeof parsed.text !== 'string') return undefined;
  const { text, revision, link } = parsed;
  const { label, href } = isRecord(link) ? link : { label: undefined, href: undefined };
  const isOwnLink = typeof label === 'string' && typeof href === 'string' && href.startsWith('/wiki/');
  return {
    text,
    revision: typeof revision === 'number' ? revision : null,
    link: isOwnLink ? { label, href } : undefined,
  };
}
