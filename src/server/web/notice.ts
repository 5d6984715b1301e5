import { type Data, isRecord } from '../../formats/core/data.js';
import { attributes, type Html, html } from '../../render/core/html.js';
import { actionUrl } from './urls.js';
import { hiddenField } from './widgets.js';

/** The message that follows an action. */
export interface Notice {
  readonly text: string;
  /** The revision that the action made, if it made one. */
  readonly revision?: number | null;
  /** A screen of this wiki that shows the result, such as a new record. */
  readonly link?: { readonly label: string; readonly href: string };
  /** Whether the action was an undo, so that taking it back is called Redo. */
  readonly isUndo?: boolean;
  /** Where Undo returns to without scripts. `parseNotice` sets it. */
  readonly back?: string;
}

const longestText = 300;
const longestLabel = 60;
const longestHref = 600;
const longestAnchor = 300;

export function noticeHtml({ text, revision, link, isUndo, back }: Notice): Html {
  const linkHtml = link && html` <a href="${link.href}">${link.label}</a>`;
  const keys = isUndo ? 'Control+Shift+Z' : 'Control+Z';
  const undoForm =
    typeof revision === 'number' &&
    html` <form class="undo" method="post" action="${actionUrl('', 'undo', { back })}">${hiddenField('rev', revision)}${isUndo && hiddenField('redo', 'true')}<button accesskey="z" aria-keyshortcuts="${keys}" title="${keys.replace('Control', 'Ctrl')}">${isUndo ? 'Redo' : 'Undo'}</button></form>`;
  return html`<div class="notice"${attributes({ 'data-revision': revision ?? undefined })}><span>${text}${linkHtml}</span>${undoForm}</div>`;
}

/**
 * Adds the time of its revision to the Undo form of a notice in this markup. Once history has been replaced, the same
 * number means another revision, and only the time tells them apart.
 */
export async function withRevisionTime(markup: string, timeOf: (rev: number) => Promise<string>): Promise<string> {
  const form = /<form class="undo" [^>]*><input type="hidden" name="rev" value="(\d+)">/.exec(markup);
  if (!form) return markup;
  const end = form.index + form[0].length;
  const time = await timeOf(Number(form[1]));
  return `${markup.slice(0, end)}${hiddenField('time', time)}${markup.slice(end)}`;
}

/**
 * A notice reaches the next screen in a cookie, which has little room.
 * @param anchor the fragment of that screen's URL, which a browser does not send
 */
export function printNotice(notice: Notice | string, anchor: string): string {
  const { text, revision, link, isUndo }: Notice = typeof notice === 'string' ? { text: notice } : notice;
  const fits = link && link.href.length <= longestHref;
  const json = JSON.stringify({
    text: text.slice(0, longestText).toWellFormed(),
    revision,
    link: fits ? { label: link.label.slice(0, longestLabel).toWellFormed(), href: link.href } : undefined,
    isUndo,
    anchor: anchor.length <= longestAnchor ? anchor : undefined,
  });
  return Buffer.from(json).toString('base64url');
}

/**
 * Another server on the same host can set this cookie too, so nothing in it is trusted.
 * @param url the screen that shows the notice
 */
export function parseNotice(cookie: string, url: string): Notice | undefined {
  let parsed: Data;
  try {
    parsed = JSON.parse(Buffer.from(cookie, 'base64url').toString());
  } catch {
    return undefined;
  }
  if (!isRecord(parsed) || typeof parsed.text !== 'string') return undefined;
  const { text, revision, link, isUndo, anchor } = parsed;
  const { label, href } = isRecord(link) ? link : { label: undefined, href: undefined };
  const isOwnLink = typeof label === 'string' && typeof href === 'string' && href.startsWith('/wiki/');
  return {
    text,
    revision: typeof revision === 'number' ? revision : null,
    link: isOwnLink ? { label, href } : undefined,
    isUndo: isUndo === true,
    back: typeof anchor === 'string' ? url + anchor : url,
  };
}
