/* With TBITEMS_SCREENSHOTS naming a folder, this also saves four pictures of each screen there. */

import path from 'node:path';
import { expect, test } from 'vitest';
import { itemActions, wikiActions } from '../../../src/server/web/dispatch.js';
import { describeInBrowser, openTab, seriousViolations } from '../../support/browser.js';
import { sampleWiki } from '../../support/wiki.js';

/** These answer with a redirect, a file or a part of a screen. */
const withoutScreen = ['item query', 'item csv', 'item choices', 'item suggest_pages'];

const desktop = { width: 1180, height: 820 };
const phone = { width: 390, height: 820 };

/** A page whose items have every kind of inner name. */
const odd = '/wiki/C~23%20notes';
const oddText = `||kind||n||n||\n||a/b||1||2||\n||a/b||3||4||\n\n= Twin =\nOne.\n\n= Twin =\nTwo zebras.\n\n{{{\nx=1\n}}}\n`;
const oddTable = `${odd}%23__table1`;
const csv = { name: 'orders.csv', mimeType: 'text/csv', buffer: Buffer.from('part;count;due\nfan;1,200;03/04/2026\n') };

/** The inner names in what a screen says. Stored text, and the resource strings that one copies, may have them. */
function innerNames() {
  const said = [document.title];
  for (const element of document.querySelectorAll(
    'body *:not(:is(code, pre, textarea, .diff, .cm-editor, [data-copy]), :is(code, pre, .diff, .cm-editor) *)',
  )) {
    for (const node of element.childNodes) if (node.nodeType === Node.TEXT_NODE) said.push(node.textContent);
    for (const name of ['title', 'aria-label', 'placeholder', 'alt']) said.push(element.getAttribute(name) ?? '');
  }
  const inner =
    /tb(?:markup|wikidb|attr)|save_all|_(?:record|column)\b|__(?:table|block)|___\d|~(?:23|2F|3D|3A)|item \d/;
  return said.filter((text) => inner.test(text));
}

describeInBrowser('every screen', () => {
  test('is accessible in light and dark, fits a phone, and shows no inner name', { timeout: 900_000 }, async () => {
    const sample = sampleWiki();
    sample.save('C# notes', oddText);
    const options = { location: sample.dir, tokens: ['write:kim:a-secret-of-some-length'], anonymousRead: true };
    const { tab, press, field, notice, wiki, tables } = await openTab(
      {},
      { ...options, context: { viewport: desktop } },
    );
    const visited = new Set(withoutScreen);
    const faults = [];
    let shown = tab;
    const note = (url) => {
      const { pathname, searchParams } = new URL(url);
      visited.add(`${pathname === '/wiki/' ? 'wiki' : 'item'} ${searchParams.get('action') ?? 'view'}`);
    };

    const look = async (name) => {
      const shoot = (variant) =>
        process.env.TBITEMS_SCREENSHOTS &&
        shown.screenshot({ path: path.join(process.env.TBITEMS_SCREENSHOTS, `${name}.${variant}.png`) });
      note(shown.url());
      const found = [...(await shown.evaluate(innerNames)), ...(await seriousViolations(shown))];
      await shoot('desktop-light');
      await shown.emulateMedia({ colorScheme: 'dark' });
      // Only the colours differ in the dark.
      found.push(...(await seriousViolations(shown, { runOnly: ['color-contrast', 'link-in-text-block'] })));
      await shoot('desktop-dark');
      await shown.setViewportSize(phone);
      const width = await shown.evaluate(() => document.documentElement.scrollWidth);
      if (width > phone.width) found.push(`is ${width} px wide on a phone`);
      await shoot('phone-dark');
      await shown.emulateMedia({ colorScheme: 'light' });
      await shoot('phone-light');
      await shown.setViewportSize(desktop);
      faults.push(...found.map((fault) => `${name}: ${fault}`));
    };
    const visit = async (name, url, status = 200) => {
      expect.soft((await shown.goto(url)).status(), url).toBe(status);
      await look(name);
    };
    const hrefOf = (label) => tab.locator(`a[aria-label="${label}"]`).getAttribute('href');

    await visit('sign-in', '/wiki/?action=sign_in&back=/wiki/Lab');
    await field('Token').fill('a-secret-of-some-length');
    await press('Sign in');
    await notice('Signed in');
    await look('page');

    const rows = [{ id: '1', data: { n: '5' } }, { data: { kind: 'c' } }];
    const { revision } = await tables.act('C~23 notes#__table1', { action: 'save_all', rows }, { author: 'kim' });
    await tables.act('C~23 notes#__table1', { action: 'edit_record', id: '1', data: { n: '6' } });
    await wiki.write([{ op: 'rename', resource: 'Inventory', name: 'Stock', updateLinks: true }]);

    await tab.goto(odd);
    await tab.locator('td[data-column="n"]').first().click();
    await tab.keyboard.type('7\n');
    await notice('Changed the record.');
    const headerWidth = () => tab.evaluate(() => document.querySelector('.grid th').offsetWidth);
    await tab.locator('td[data-text="7"]').waitFor();
    const width = await headerWidth();
    await tab.keyboard.press('F2');
    expect(await headerWidth(), 'An open cell moves no column').toBe(width);
    await look('cell');
    await tab.keyboard.press('Escape');
    const [editUrl, removeUrl] = [await hrefOf('Edit row 2'), await hrefOf('Remove row 2')];
    await visit('edit-record', editUrl);
    await visit('remove-record', removeUrl);
    await visit('row', `${oddTable}/1?action=show`);
    await visit('history', `${oddTable}?action=history`);
    await visit('columns', `${oddTable}?action=columns`);
    await visit('column', `${oddTable}?action=column&name=n___2`);
    await visit('remove-column', `${oddTable}?action=remove_column&name=n___2`);
    await visit('edit-rows', `${oddTable}?action=edit_table`);
    await visit('filter', `${oddTable}?action=filter&name=n___2`);
    await visit('save-view', `${oddTable}?action=save_view`);
    await visit('upload', `${oddTable}?action=import`);
    await visit('editor', `${odd}%23Twin___2?action=edit`);
    await visit('not-found', `${oddTable}/9`, 404);
    await visit('attach', `${odd}?action=attach`);
    await visit('delete', '/wiki/Issue_0002?action=remove');
    await visit('recent', '/wiki/?action=recent');
    await visit('revision', `/wiki/?action=revision&rev=${revision}`);
    await visit('undo-conflict', `/wiki/?action=undo&rev=${revision}`);
    await visit('search', '/wiki/?action=search&q=two');

    await visit('record', '/wiki/Issue_0002?wait=1');
    await visit('edit-field', '/wiki/Issue_0002?action=edit_field&column=Status');
    await visit('referrers', '/wiki/Issue_0002?action=referrers');
    await visit('settings', '/wiki/boards/rpi3?wait=1');
    await visit('add-record', '/wiki/Issues%23All?action=add_record');
    await visit('chart', '/wiki/Issues%23All?action=table&All.group_by=Status&All.chart=bar');
    await tab.goto('/wiki/Issues');
    await press('Filter by Status');
    await tab.locator('dialog .value-counts').waitFor();
    await look('picker');
    await press('Column settings');
    await tab.locator('dialog .column-settings').waitFor();
    await look('column-dialog');

    await visit('pages', '/wiki/?open=boards/');
    await visit('new-page', '/wiki/?action=new');
    await visit('rename-folder', '/wiki/?action=rename&folder=boards/');
    await tab.goto('/wiki/Issue_0002?action=rename');
    await field('New name').fill('Issue_0009');
    await press('Continue');
    await tab.locator('.rename-preview').waitFor();
    await look('rename');
    await visit('import', '/wiki/?action=import');
    await field('CSV file').setInputFiles(csv);
    await press('Preview');
    await tab.locator('form.import').waitFor();
    await look('import-preview');
    await visit('fuego', '/wiki/?action=fuego');
    await visit('missing-page', '/wiki/F~23', 404);
    await visit('unknown-address', '/Lab', 404);
    shown = (await openTab({}, { context: { viewport: desktop } })).tab;
    await visit('empty-wiki', '/');

    expect(faults).toEqual([]);
    const screensOf = (place, actions) =>
      Object.keys(actions).flatMap((name) => (actions[name].get ? `${place} ${name}` : []));
    const all = [...screensOf('wiki', wikiActions), ...screensOf('item', itemActions)];
    expect(all.filter((screen) => !visited.has(screen))).toEqual([]);
  });
});
