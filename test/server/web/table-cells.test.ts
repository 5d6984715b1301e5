import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { describeInBrowser, eventually, expectAccessible, openTab } from '../../support/browser.js';

const Rows = '||id||name ||state||\r\n||a ||one  ||open ||\r\n||b ||two  ||done ||\r\n';
const P = '{{{#!Table:T\nsource_spec=Rows\nfield=state\npossible_values="""open\ndone"""\n}}}\n';

async function open(pages = { P, Rows }, options = {}, url = '/wiki/P') {
  const site = await openTab(pages, options);
  const { tab } = site;
  await tab.goto(url);
  const cells = (name) => tab.locator(`td[data-column="${name}"]`);
  return {
    ...site,
    cell: (row, name) => cells(name).nth(row),
    input: tab.locator('.cell-editor textarea'),
    column: (name) => eventually(() => cells(name).allTextContents()),
    stored: (page) => eventually(() => site.text(page)),
    /** Waits until every write is answered, and the server's rendering of the rows is back. */
    settled: () => eventually(() => tab.locator('td > span[class=""], td.saving').count()).toBe(0),
    type: (text) => tab.keyboard.type(text),
    keys: async (...keys) => {
      for (const key of keys) await tab.keyboard.press(key);
    },
    /** Keeps the writes from reaching the server until the function in the answer is called. */
    holdWrites: async () => {
      let release = () => {};
      const released = new Promise((resolve) => {
        release = resolve;
      });
      await tab.route(/action=edit_cell/, (route) => released.then(() => route.continue()));
      return release;
    },
    paste: async (text) => {
      await tab.evaluate((copied) => navigator.clipboard.writeText(copied), text);
      await tab.keyboard.press('Control+v');
    },
    clipboard: () => tab.evaluate(() => navigator.clipboard.readText()),
    revisions: async (page) => (await site.wiki.history(page)).length,
  };
}

const withClipboard = { context: { permissions: ['clipboard-read', 'clipboard-write'] } };

describeInBrowser('cells', () => {
  test('are reached, edited and left by keyboard alone, and a refused value stays with its reason', async () => {
    const { tab, cell, input, keys, type, column, stored, text, settled } = await open();
    await tab.getByRole('link', { name: 'Filter by state' }).focus();
    await keys('Tab', 'ArrowDown', 'ArrowRight', 'F2', '!', 'Shift+Enter', 'End', 'd');
    await tab.getByRole('option', { name: 'done', selected: true }).waitFor();
    await expectAccessible(tab);
    await keys('Shift+Tab');
    await type('dropped');
    await keys('Escape');
    await stored('Rows').toBe(Rows.replace('two ', 'two!').replace('open', 'done'));
    await settled();
    expect(await tab.getByRole('textbox', { name: 'name, row 1' }).inputValue()).toBe('one');

    await type('x||y\n');
    await cell(0, 'name').getByText('would split').waitFor();
    await type('2\n');
    await eventually(() => cell(1, 'name').getAttribute('data-text')).toBe('2');
    await expectAccessible(tab);
    await cell(0, 'name').dblclick();
    expect(await input.inputValue()).toBe('x||y');
    await input.fill('1');
    await tab.locator('h1').click();
    await column('name').toEqual(['1', '2']);
    await settled();
    expect(text('Rows')).toBe(Rows.replace('one', '1  ').replace('two', '2  ').replace('open', 'done'));

    await cell(0, 'id').click();
    await keys('Escape', 'Tab');
    expect(await tab.locator('.row-tools :focus').count()).toBe(1);
  });

  test('no key is lost while writes are under way, and they do not conflict, though rows have no key', async () => {
    const table = (...rows) => `k,a,b\n${rows.join('\n')}\n`;
    const pages = { 'T.csv': table('x,1,1', 'x,2,2', 'x,3,3') };
    const { tab, cell, keys, type, column, stored, holdWrites, settled } = await open(pages, {}, '/wiki/T.csv');
    const release = await holdWrites();
    await cell(0, 'a').click();
    await keys('Shift+ArrowDown', '0', 'Control+Enter');
    await keys('1', '0', 'Tab', '1', '1', 'Enter', '2', '0', 'Tab');
    const devTools = await tab.context().newCDPSession(tab);
    await devTools.send('Input.imeSetComposition', { text: 'に', selectionStart: 1, selectionEnd: 1 });
    await devTools.send('Input.insertText', { text: '日本' });
    await keys('ArrowUp');
    await type('again\n');
    await column('b').toEqual(['again', '日本', '3']);
    release();
    await stored('T.csv').toBe(table('x,10,again', 'x,20,日本', 'x,3,3'));
    await settled();
    expect(await tab.locator('.refused').count()).toBe(0);
  });

  test('a range is copied, pasted, filled and cleared, each in one write', async () => {
    const block = '{{{#!Table:T\nsource_spec=T.csv\nfield=twice\nformula=n * 2\n}}}\n';
    const pages = { P: block, 'T.csv': 'id,note,n\na,,1\nb,=x,2\n' };
    const site = await open(pages, withClipboard);
    const { tab, cell, keys, press, notice, paste, clipboard, stored, settled, revisions, column, text } = site;
    await cell(0, 'id').click();
    await cell(1, 'twice').click({ modifiers: ['Shift'] });
    await press('Copy');
    expect(await clipboard()).toBe("a\t\t1\t2\nb\t'=x\t2\t4\n");

    await cell(1, 'id').click();
    await paste('b\t"two\r\nlines, ""quoted"""\t5\t0\r\nc\t5" disk\t6\t0\r\n');
    await notice('Computed, and so left alone: twice.');
    const pasted = 'id,note,n\na,,1\nb,"two\nlines, ""quoted""",5\nc,"5"" disk",6\n';
    expect(text('T.csv')).toBe(pasted);
    await column('twice').toEqual(['2', '10', '12']);
    const before = await revisions('T.csv');

    await cell(0, 'n').hover();
    await tab.mouse.down();
    await cell(2, 'n').hover();
    await tab.mouse.up();
    await keys('Control+d');
    await stored('T.csv').toBe(pasted.replace(',5\n', ',1\n').replace(',6\n', ',1\n'));
    await paste('7\n');
    await column('twice').toEqual(['14', '14', '14']);
    await keys('Shift+ArrowLeft');
    await press('Clear');
    await stored('T.csv').toBe('id,note,n\na,,\nb,"",\nc,"",\n');
    await settled();
    expect(await revisions('T.csv')).toBe(before + 3);

    await cell(0, 'n').click();
    await paste('1\t2\t3');
    await notice('Nothing was pasted');
    await tab.evaluate(() => Object.defineProperty(navigator, 'clipboard', { value: undefined }));
    await press('Paste');
    await site.field('Cells').fill('8\n9');
    await press('Paste', tab.getByRole('dialog'));
    await stored('T.csv').toBe('id,note,n\na,,8\nb,"",9\nc,"",\n');
  });

  test('rows are changed and removed together, and a cell leads to its history', async () => {
    const more = `${Rows}||c ||three||open ||\r\n`;
    const { tab, cell, press, field, stored, column, paste, notice, text } = await open(
      { P, Rows: more },
      withClipboard,
    );
    await cell(0, 'state').click();
    await paste('done\nwrong');
    await notice('Nothing was saved, because of row 2');
    await cell(1, 'state').getByText('It takes one of').waitFor();
    expect(text('Rows')).toBe(more);

    await field('Select row 1').click();
    await field('Select row 3').click({ modifiers: ['Shift'] });
    await press('Change 3 rows');
    await tab.getByRole('dialog').getByLabel('Column').selectOption('state');
    await tab.getByRole('dialog').getByLabel('Value').selectOption('done');
    await expectAccessible(tab);
    await press('Change');
    await stored('Rows').toBe(more.replaceAll('open', 'done'));
    await field('Select row 2').click();
    await press('Remove 2 rows');
    await press('Remove');
    await column('id').toEqual(['b']);
    expect(text('Rows')).toBe('||id||name ||state||\r\n||b ||two  ||done ||\r\n');

    await cell(0, 'name').click();
    await tab.keyboard.type('last');
    await press('Cell history');
    await tab.waitForURL('/wiki/Rows%23id%3Db/name?action=history');
    await tab.locator('.revisions').getByText('last').first().waitFor();
  });

  test('checkboxes, dates and references get their inputs, and a referred cell is saved by its version', async () => {
    const block =
      '{{{#!Table:T\nsource_spec=T.csv\ncols=id:ok:due:board:board.arch\nfield=ok\ntype=Checkbox\n' +
      'field=board\nrefers_to=B.csv\n}}}\n';
    const pages = {
      P: block,
      'T.csv': 'id,ok,due,board\na,no,2024-03-31,bbb\nb,yes,2024-01-01,bbb\n',
      'B.csv': 'name,arch\nbbb,arm\nrpi,arm64\n',
    };
    const { tab, cell, keys, type, field, stored, wiki, settled, text } = await open(pages);
    await field('ok, row 1').click();
    await keys('ArrowDown', ' ', 'ArrowRight', 'F2');
    await field('Pick a date').fill('2024-04-01');
    await keys('Enter');
    await stored('T.csv').toBe('id,ok,due,board\na,yes,2024-03-31,bbb\nb,no,2024-04-01,bbb\n');

    await cell(0, 'board.arch').click();
    await type('x86\nmips\n');
    await stored('B.csv').toContain('bbb,mips');
    await settled();

    await type('mine');
    await wiki.write([{ op: 'set', resource: 'B.csv#name=bbb/arch', content: 'theirs' }]);
    await keys('Enter');
    await cell(1, 'board.arch').getByText('Someone changed this to "theirs"').waitFor();
    await eventually(() => cell(0, 'board.arch').textContent()).toBe('theirs');
    expect(text('B.csv')).toContain('bbb,theirs');
    await keys('Enter', 'Enter');
    await stored('B.csv').toBe('name,arch\nbbb,mine\nrpi,arm64\n');

    await keys('ArrowLeft', 'r');
    await tab.getByRole('option', { name: 'rpi' }).click();
    await stored('T.csv').toContain('b,no,2024-04-01,rpi\n');
  });

  test('an edit lands in its own row, while others change the table or a sort moves the row', async () => {
    const pages = { 'T.csv': 'k,n,note\nx,1,\nx,2,\nx,3,\n' };
    const { tab, cell, input, keys, type, column, stored, wiki, press, settled } = await open(pages, {}, '/wiki/T.csv');
    await cell(1, 'note').click();
    await type('mine');
    await Promise.all([tab.waitForResponse('/wiki/T.csv'), wiki.write([{ op: 'remove', resource: 'T.csv#0' }])]);
    await keys('!');
    expect(await input.inputValue()).toBe('mine!');
    await keys('Enter');
    await stored('T.csv').toBe('k,n,note\nx,2,mine!\nx,3,\n');

    await press('n');
    await tab.locator('th[aria-sort]').waitFor();
    await cell(0, 'n').click();
    await type('9');
    await keys('Tab');
    await column('n').toEqual(['3', '9']);
    await type('moved\n');
    await stored('T.csv').toBe('k,n,note\nx,9,moved\nx,3,\n');
    await settled();

    await wiki.write([{ op: 'remove', resource: 'T.csv#0' }]);
    await tab.locator('tr.left').waitFor();
    await type('late\n');
    await tab.locator('tr.left').getByText('This record has changed').waitFor();
    await stored('T.csv').toBe('k,n,note\nx,3,\n');
  });

  test('a long table keeps its header, first column and pager in view, and on a phone it needs no sideways scrolling', async () => {
    const names = Array.from({ length: 14 }, (_, at) => `column_${at}`);
    const line = (at) => `r${at},${names.map(() => `two words ${at}`)}\n`;
    const pages = { 'T.csv': `id,${names}\n${Array.from({ length: 150 }, (_, at) => line(at)).join('')}` };
    const { tab, cell, keys } = await open(pages, {}, '/wiki/T.csv');
    const isInSight = (locator) =>
      locator.evaluate((element) => {
        const { x, y, width, height } = element.getBoundingClientRect();
        return element.contains(document.elementFromPoint(x + width / 2, y + height / 2));
      });
    await cell(0, 'id').click();
    await keys('Control+End');
    const parts = [cell(99, 'column_13'), cell(99, 'id'), tab.locator('th').last(), tab.getByText('Next')];
    expect(await Promise.all(parts.map(isInSight))).toEqual([true, true, true, true]);
    expect((await cell(99, 'column_13').boundingBox()).height).toBeLessThan(45);

    await tab.setViewportSize({ width: 390, height: 800 });
    expect(await tab.locator('.scroll').evaluate((frame) => frame.scrollWidth - frame.clientWidth)).toBe(0);
    expect([await cell(0, 'column_0').isVisible(), await cell(0, 'column_9').isVisible()]).toEqual([true, false]);
    await tab.getByText('10 more').first().click();
    await cell(0, 'column_9').waitFor();
  });

  test('Ctrl+Z takes back the write that is under way, and a failed request keeps what was typed', async () => {
    const { tab, cell, keys, type, notice, column, stored, holdWrites } = await open();
    const release = await holdWrites();
    await cell(0, 'name').click();
    await type('1\n2\n');
    await keys('Control+z');
    release();
    await tab.getByRole('button', { name: 'Redo' }).waitFor();
    await column('name').toEqual(['1', 'two']);
    await stored('Rows').toBe(Rows.replace('one', '1  '));

    await tab.route(/action=edit_cell/, (route) => route.abort(), { times: 1 });
    await type('3\n');
    await notice('did not answer');
    await keys('F2', 'Enter');
    await stored('Rows').toBe(Rows.replace('one', '1  ').replace('two', '3  '));
  });

  test("a second tap edits, and a page's column is not overwritten in silence", async () => {
    const block = '{{{#!Table:T\nsource_spec=run.json#cases/*\ncols=name:page.board\n}}}\n';
    const run = '{"board": "bbb", "cases": [{"name": "boot"}, {"name": "usb"}]}\n';
    const context = { hasTouch: true, isMobile: true, viewport: { width: 390, height: 800 } };
    const { cell, input, press, stored, wiki, text, settled } = await open({ P: block, 'run.json': run }, { context });
    const change = async (target, value) => {
      await target.tap();
      expect(await input.count()).toBe(0);
      await target.tap();
      await input.fill(value);
    };
    await change(cell(0, 'page.board'), 'rpi');
    await press('Save');
    await stored('run.json').toBe(run.replace('bbb', 'rpi'));
    await settled();

    await change(cell(1, 'page.board'), 'mine');
    await wiki.write([{ op: 'set', resource: 'run.json#board', data: 'theirs' }]);
    await press('Save');
    await cell(1, 'page.board').getByText('Someone changed this').waitFor();
    expect(text('run.json')).toBe(run.replace('bbb', 'theirs'));
  });

  test('a reader can select and copy, and is offered nothing else', async () => {
    const { tab, cell, keys, input, clipboard } = await open({ P, Rows }, { ...withClipboard, readOnly: true });
    await cell(0, 'id').dblclick();
    await keys('x', 'Delete', 'Control+a', 'Control+c');
    expect(await clipboard()).toBe('a\tone\topen\nb\ttwo\tdone\n');
    expect(await tab.locator('.grid-bar button:visible').allTextContents()).toEqual(['Copy']);
    expect([await input.count(), await tab.locator('.row-tick').count()]).toEqual([0, 0]);
    await expectAccessible(tab);
  });

  test('a table goes on following when history is begun anew', async () => {
    const { column, wiki, dir } = await open();
    const rename = async (content) => {
      await wiki.write([{ op: 'set', resource: 'Rows#id=a/name', content }]);
      await column('name').toEqual([content, 'two']);
    };
    for (const name of ['first', 'second', 'third']) await rename(name);
    fs.rmSync(path.join(dir, '.tbitems'), { recursive: true });
    for (const name of ['anew', 'again']) await rename(name);
  });

  test('sorting happens in place, and Back undoes it', async () => {
    const { tab, press, column } = await open();
    // A Select sorts in the order of its choices, which the rows have already. The second click reverses it.
    await press('state');
    await eventually(() => tab.locator('th[aria-sort="ascending"]').count()).toBe(1);
    await column('id').toEqual(['a', 'b']);
    await press('state');
    await column('id').toEqual(['b', 'a']);
    expect(tab.url()).toContain('T.sortby=state');
    await tab.goBack();
    await column('id').toEqual(['a', 'b']);
  });
});
