/* Jobs that cross from one feature into another. */

import { expect, test } from 'vitest';
import { describeInBrowser, eventually, openTab } from '../../../support/browser.js';

/** Playwright sends a key with Alt without its character, which an access key needs. */
async function pressAltZ(tab) {
  const session = await tab.context().newCDPSession(tab);
  const key = { modifiers: 1, key: 'z', code: 'KeyZ', windowsVirtualKeyCode: 90 };
  await session.send('Input.dispatchKeyEvent', { ...key, type: 'keyDown', text: 'z', unmodifiedText: 'z' });
  await session.send('Input.dispatchKeyEvent', { ...key, type: 'keyUp' });
}

describeInBrowser('a newcomer', () => {
  test('imports a spreadsheet, reshapes it, deletes it, and undoes each step', async () => {
    const { tab, press, field, notice, text, exists } = await openTab({});
    const rows = 'part,count\nfan,2\nfuse,9\n';
    await tab.goto('/');
    await field('CSV file').setInputFiles({ name: 'Parts.csv', mimeType: 'text/csv', buffer: Buffer.from(rows) });
    await press('Import a spreadsheet');
    await press('Create the table');
    await notice('Imported 2 rows');
    const [page, stored] = [text('Parts'), text('Parts.csv')];

    const openSettings = async () => {
      await press('Filter by count');
      await press('Column settings');
    };
    await openSettings();
    await field('Type').selectOption('Text');
    await press('Save');
    await notice('Saved the column count');
    expect(text('Parts')).toContain('field=count\ntype=Text\n');
    await press('Undo');
    await notice('Undone');
    expect(text('Parts')).toBe(page);

    await openSettings();
    await field('Name of the column').fill('stock');
    await press('Rename');
    await notice('Renamed the column');
    await tab.waitForLoadState();
    await tab.keyboard.press('Control+z');
    await notice('Undone');
    expect(text('Parts.csv')).toBe(stored);
    await tab.locator('td[data-column="count"]').first().click();
    await tab.keyboard.type('3\n');
    await notice('Changed fan.');
    expect(text('Parts.csv')).toBe(stored.replace('2', '3'));
    await pressAltZ(tab);
    await eventually(() => text('Parts.csv')).toBe(stored);
    await notice('Undone');

    await press('Page');
    await press('Delete');
    await press('Delete page');
    await notice('Deleted Parts.');
    expect(exists('Parts')).toBe(false);
    await press('Undo');
    await tab.locator('.table').waitFor();
    await notice('Undone');
    expect(text('Parts')).toBe(page);

    await tab.keyboard.press('Control+z');
    await tab.getByText('This page was deleted').waitFor();
    expect([exists('Parts'), exists('Parts.csv')]).toEqual([false, false]);
  });

  test('fills an empty table by pasting, and undoes with Alt+Z where scripts are off', async () => {
    const scripted = await openTab({ 'r.csv': 'id,n\n' });
    await scripted.tab.context().grantPermissions(['clipboard-read', 'clipboard-write']);
    await scripted.tab.goto('/wiki/r.csv');
    await scripted.tab.evaluate(() => navigator.clipboard.writeText('id\tn\na\t1\nb\t2\n'));
    await scripted.press('Paste rows');
    await scripted.tab.locator('td[data-text="b"]').waitFor();
    expect(scripted.text('r.csv')).toBe('id,n\na,1\nb,2\n');

    const { tab, press, notice, text } = await openTab({ P: 'x\n' }, { context: { javaScriptEnabled: false } });
    await tab.goto('/wiki/P?action=remove');
    await press('Delete page');
    await notice('Deleted P.');
    await pressAltZ(tab);
    await notice('Undone');
    expect(text('P')).toBe('x\n');
  });
});
