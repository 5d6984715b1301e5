import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { describeInBrowser, eventually, openTab } from '../../support/browser.js';

const Rows = '||id||name ||state||\r\n||a ||one  ||open ||\r\n||b ||two  ||done ||\r\n';
const P = '{{{#!Table:T\nsource_spec=Rows\nfield=state\npossible_values="""open\ndone"""\n}}}\n';

async function open() {
  const site = await openTab({ P, Rows });
  const { tab } = site;
  await tab.goto('/wiki/P');
  return {
    ...site,
    cell: (id, column) => tab.locator(`td[data-resource="Rows#id=${id}/${column}"]`),
    input: tab.locator('.cell-editor :focus'),
    column: (name) => eventually(() => tab.locator(`td[data-column="${name}"]`).allTextContents()),
    keys: async (...keys) => {
      for (const key of keys) await tab.keyboard.press(key);
    },
  };
}

describeInBrowser('cells', () => {
  test('are reached, edited and left by keyboard alone', async () => {
    const { tab, cell, input, keys, column, text } = await open();
    await tab.getByRole('link', { name: 'state' }).focus();
    await keys('Tab', 'ArrowDown', 'ArrowRight', 'Enter');
    await input.waitFor();
    await keys('x', 'Enter');
    await column('name').toEqual(['one', 'x']);

    await keys('ArrowUp', 'End', 'F2');
    await input.waitFor();
    await keys('d', 'Enter');
    await column('state').toEqual(['done', 'done']);

    await keys('Home', 'Enter');
    await input.fill('dropped');
    await keys('Escape');
    await cell('a', 'id').and(tab.locator(':focus')).waitFor();
    expect(text('Rows')).toBe('||id||name ||state||\r\n||a ||one  ||done ||\r\n||b ||x    ||done ||\r\n');
  });

  test('half a date does not clear its cell, and a column of numbers takes other text', async () => {
    const { tab, text } = await openTab({ P: '||id||due       ||kernel||\n||a ||2024-03-31||6.1   ||\n' });
    await tab.goto('/wiki/P');
    const input = tab.locator('.cell-editor :focus');
    await tab.locator('td[data-column=due]').click();
    await input.press('Backspace');
    await tab.locator('h1').click();
    await eventually(async () => (await input.count()) === 1 || !text('P').includes('2024')).toBe(true);
    expect(text('P')).toContain('2024-03-31');

    await input.fill('2024-04-01');
    await tab.locator('td[data-column=kernel]').click();
    await eventually(() => input.inputValue()).toBe('6.1');
    await input.pressSequentially('6.1.2');
    await input.press('Enter');
    await eventually(() => text('P')).toContain('||a ||2024-04-01||6.1.2 ||');
  });

  test('a click on the next cell saves this one, and a refused value stays with its error', async () => {
    const { tab, cell, input, keys, column, text } = await open();
    await cell('b', 'name').click();
    await input.fill('2');
    await cell('a', 'name').click();
    await eventually(() => input.inputValue()).toBe('one');
    await input.fill('x||y');
    await keys('Enter');
    expect(await tab.locator('.cell-editor .field-error').textContent()).toContain('would split');
    expect(await input.inputValue()).toBe('x||y');
    await input.fill('1');
    await keys('Enter');
    await column('name').toEqual(['1', '2']);
    expect(text('Rows')).toBe(Rows.replace('one', '1  ').replace('two', '2  '));
  });

  test('a table follows changes, but waits for an edit in progress, which lands in its own row', async () => {
    const { tab, cell, input, keys, column, text, wiki } = await open();
    await wiki.write([{ op: 'set', resource: 'Rows#id=a/name', content: 'live' }]);
    await column('name').toEqual(['live', 'two']);

    await cell('b', 'name').click();
    await input.fill('mine');
    await Promise.all([tab.waitForResponse('/wiki/P'), wiki.write([{ op: 'remove', resource: 'Rows#id=a' }])]);
    await keys('!');
    expect(await input.inputValue()).toBe('mine!');
    await keys('Enter');
    await column('name').toEqual(['mine!']);
    expect(text('Rows')).toMatch(/^\|\|id.*\r\n\|\|b \|\|mine! *\|\|done \|\|\r\n$/);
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
