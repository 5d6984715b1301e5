import { expect, test } from 'vitest';
import { describeInBrowser, eventually, expectAccessible, openTab } from '../../../support/browser.js';
import { png } from '../../../support/files.js';

/** Drops or pastes a file on the screen, or pastes text. */
const bring = (tab, gesture, name, bytes) =>
  tab.evaluate(
    ([gesture, name, bytes]) => {
      const data = new DataTransfer();
      if (name) data.items.add(new File([new Uint8Array(bytes)], name));
      else data.setData('text/plain', String.fromCharCode(...bytes));
      const options = { bubbles: true, cancelable: true, dataTransfer: data, clipboardData: data };
      document.body.dispatchEvent(
        gesture === 'drop' ? new DragEvent('drop', options) : new ClipboardEvent('paste', options),
      );
    },
    [gesture, name, [...Buffer.from(bytes)]],
  );

const csv =
  'Stock list\n\nPart;Price;Bought;Note\nFTDI cable;1,250;03/04/2024;"two\nlines"\nRelay;2,500;05/06/2024;a||b\nTotal;3,750;;\n';
const stored =
  '"Part","Price","Bought","Note"\nFTDI cable,"1,250",03/04/2024,"two\nlines"\nRelay,"2,500",05/06/2024,"a||b"\n';

describeInBrowser('files in the browser', () => {
  test.each([true, false])('a wiki starts from a spreadsheet, with scripts: %s', async (javaScriptEnabled) => {
    const { tab, press, field, notice, text, wiki } = await openTab({}, { context: { javaScriptEnabled } });
    await tab.goto('/');
    if (javaScriptEnabled) {
      await expectAccessible(tab);
      await bring(tab, 'drop', 'stock.csv', csv);
    } else {
      await field('CSV file').setInputFiles({ name: 'stock.csv', mimeType: 'text/csv', buffer: Buffer.from(csv) });
      await press('Import a spreadsheet');
    }
    await field('Decimals follow it').check();
    await field('Day first').check();
    await field('Name').fill('Parts');
    await field('Leave out').click();
    if (!javaScriptEnabled) await press('Update the preview');
    await tab.getByText('has 2 rows').waitFor();
    if (javaScriptEnabled) await expectAccessible(tab);
    expect(await wiki.pages()).toEqual([]);
    await press('Create the table');
    await notice('Imported 2 rows');
    expect(text('Parts.csv')).toBe(stored);
    expect(text('Parts')).toBe(
      '{{{#!Table:Rows\nsource_spec=Parts.csv\nfield=Price\ndecimal=,\nfield=Bought\ndate_format=%d/%m/%Y\n}}}\n',
    );
    await tab.locator('.table').getByText('a||b').waitFor();
  });

  test('a page gets files, is renamed from its head, and is deleted from the list', async () => {
    const { tab, press, field, notice, text, exists, wiki } = await openTab({
      'lab/Rack': 'A rack.\n',
      Index: 'See [[lab/Rack]].\n',
    });
    await tab.goto('/wiki/lab/Rack');
    await bring(tab, 'drop', 'front view.png', png);
    await notice('Attached front-view.png');
    expect((await wiki.page('lab/attachments/front-view.png')).getBytes()).toEqual(png);
    await eventually(() => tab.locator('.content img').evaluate((image) => image.naturalWidth)).toBe(1);
    await tab.waitForLoadState();
    tab.once('dialog', (dialog) => dialog.accept());
    await bring(tab, 'paste', '', 'boot\npanic\n');
    await notice('Attached pasted.log');
    expect(text('lab/attachments/pasted.log')).toBe('boot\npanic\n');

    await press('Page');
    await expectAccessible(tab);
    await press('Attach files');
    await field('Pictures, logs or other files').setInputFiles({
      name: 'pasted.log',
      mimeType: 'text/plain',
      buffer: Buffer.from('2\n'),
    });
    await expectAccessible(tab);
    await press('Attach');
    await notice('Attached pasted-2.log');

    for (const name of ['Page', 'Rename or move']) await press(name);
    await field('New name').fill('old/Shelf');
    await press('Continue');
    await tab.getByText('Links will be updated on 2 pages').waitFor();
    await expectAccessible(tab);
    expect(exists('old/Shelf')).toBe(false);
    await press('Rename');
    await notice('Renamed lab/Rack to old/Shelf');
    expect(text('Index')).toBe('See [[old/Shelf]].\n');
    expect(text('old/Shelf')).toContain('{{attachment:../lab/attachments/front-view.png|');

    for (const name of ['Pages', 'Unfold lab/', 'Unfold lab/attachments/', 'Unfold old/']) await press(name);
    await tab.getByRole('link', { name: 'Shelf', exact: true }).waitFor();
    await expectAccessible(tab);
    await press('Delete old/Shelf');
    await tab.getByText('Index links to it').waitFor();
    await expectAccessible(tab);
    await press('Delete page');
    await notice('Deleted old/Shelf');
    expect(exists('old/Shelf')).toBe(false);

    await press('New page');
    await field('Name').fill('notes');
    await tab.getByLabel('Markdown page').check();
    await expectAccessible(tab);
    await press('Continue');
    await tab.waitForURL(/notes\.md.*action=edit/);
  });
});
