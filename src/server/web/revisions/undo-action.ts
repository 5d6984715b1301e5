import { counted } from '../../../counted.js';
import { errorStatus, WikiError } from '../../../errors.js';
import type { Difference, UndoResult } from '../../../items/index.js';
import { attributes, html } from '../../../render/core/html.js';
import { wikiUrl } from '../../../render/core/item-urls.js';
import { damagedForm } from '../form.js';
import { messageWords, placeWords, splitResource } from '../item-words.js';
import { type Notice, noticeHtml } from '../notice.js';
import { actionUrl, backUrl, urlFromPath } from '../urls.js';
import type { Action, HtmlPart, Screen, Visit } from '../visit.js';
import { revisionUrl } from './change-html.js';
import { differenceWords } from './change-words.js';
import { conflictsOf, refusalHtml } from './conflict-html.js';
import { revisionFacts } from './revision-facts.js';
import { differencesOf, revisionIn, revisionScreen } from './revision-screen.js';
import { rowMarker } from './row-marks.js';

/** The status that tells the page's script to forget all its writes. */
const historyGone = 410;

/** Takes back a revision. A script sends the field `in_place`, and gets the notice alone. */
export const undo: Action = {
  needs: 'write',

  /** Shows the revision with whatever stands in the way of undoing it, and stores nothing. */
  async get(visit) {
    const rev = revisionIn(visit.url);
    try {
      await visit.wiki.undo(rev, { dryRun: true });
    } catch (error) {
      if (!(error instanceof WikiError)) throw error;
      return refusalScreen(visit, rev, error);
    }
    return revisionScreen(visit, rev);
  },

  async post(visit) {
    const { wiki, form, url, caller } = visit;
    const [rev, time] = [Number(form.get('rev')), form.get('time')];
    if (!Number.isSafeInteger(rev) || time === undefined) throw damagedForm();
    const isRedo = form.get('redo') !== undefined;
    const isInPlace = form.get('in_place') !== undefined;
    const notDone = isRedo ? 'Not redone' : 'Not undone';
    const back = backUrl(url, revisionUrl(rev));

    if ((await revisionFacts(wiki, rev))?.time !== time) {
      const notice = { text: `${notDone}: the wiki's history no longer holds that change.` };
      return isInPlace ? { part: noticeHtml(notice), status: historyGone } : { redirect: back, notice };
    }
    let result: UndoResult;
    try {
      result = await wiki.undo(rev, { author: caller?.name });
    } catch (error) {
      if (!(error instanceof WikiError)) throw error;
      if (isInPlace) return refusalNotice(visit, notDone, rev, error);
      return { ...(await refusalScreen(visit, rev, error)), status: errorStatus[error.code] };
    }

    const differences = result.revision === null ? [] : await differencesOf(wiki, result.revision);
    const notice = doneNotice(result, differences, isRedo);
    const moved = renamedUrl(back, differences);
    if (!isInPlace) return { redirect: moved ?? back, notice };
    return { part: html`<div${attributes({ 'data-moved-to': moved })}>${noticeHtml(notice)}</div>` };
  },
};

async function refusalScreen(visit: Visit, rev: number, error: WikiError): Promise<Screen> {
  return revisionScreen(visit, rev, await refusalHtml(visit.wiki, rev, error));
}

async function refusalNotice({ wiki }: Visit, notDone: string, rev: number, error: WikiError): Promise<HtmlPart> {
  const status = errorStatus[error.code];
  const [first, ...others] = conflictsOf(error);
  if (!first) return { part: noticeHtml({ text: `${notDone}. ${messageWords(error.message)}` }), status };
  const subject = others.length > 0 ? `and ${counted(others.length, 'other item')} have` : 'has';
  const place = placeWords(await rowMarker(wiki, rev)(first.resource ?? ''));
  const text = `${notDone}: ${place} ${subject} been changed since.`;
  return { part: noticeHtml({ text, link: { label: 'See why', href: actionUrl('', 'undo', { rev }) } }), status };
}

/** Says what the undo did, since Ctrl+Z may reach a page that is not on the screen. */
function doneNotice({ revision, changes }: UndoResult, differences: readonly Difference[], isRedo: boolean): Notice {
  if (revision === null) return { text: 'That change has been taken back already.' };
  const [only] = differences;
  const pages = changes.length === 1 ? changes[0]?.page : counted(changes.length, 'page');
  const what = only && differences.length === 1 ? differenceWords(only) : `Changed ${pages}`;
  return {
    text: `${isRedo ? 'Redone' : 'Undone'}. ${what}.`,
    revision,
    isUndo: !isRedo,
    link: { label: 'Details', href: revisionUrl(revision) },
  };
}

/** Where the page at `back` is now, if the undo gave it another name. */
function renamedUrl(back: string, differences: readonly Difference[]): string | undefined {
  const { pathname } = urlFromPath(back);
  const rename = differences.find(
    ({ action, column, renamedFrom, resource }) =>
      action === 'renamed' &&
      column === undefined &&
      splitResource(resource).path.length === 0 &&
      urlFromPath(wikiUrl(renamedFrom ?? '')).pathname === pathname,
  );
  return rename && wikiUrl(rename.resource);
}
