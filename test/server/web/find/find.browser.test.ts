import { expect, test } from 'vitest';
import { describeInBrowser, eventually, expectAccessible, openTab } from '../../../support/browser.js';

const P = `= Bugs =
{{{#!Table:T
field=tags
type=List
||id||state ||tags    ||ms||due       ||
||a ||open  ||usb, net||10||2024-01-05||
||b ||"a=b*"||usb3    ||20||2024-02-05||
||c ||      ||net     ||30||2024-03-05||
||d ||open  ||        ||40||2024-04-05||
}}}
`;

async function open(context) {
  const site = await openTab({ P, Other: '{{{#!Table:U\nconf=P#T\nsortby=ms\n}}}\n' }, { context });
  const { tab } = site;
  await tab.goto('/wiki/P');
  const ids = (table = tab) => table.locator('td[data-column=id]').allTextContents();
  return {
    ...site,
    shows: (expected, table) => eventually(async () => (await ids(table)).join('')).toBe(expected),
    counts: () => eventually(async () => (await tab.locator('.value-counts a').allTextContents()).map(squeezed)),
    pick: (value) => tab.locator('.value-counts a', { hasText: value }).click(),
    chips: () => eventually(() => tab.locator('.chip').allTextContents()),
  };
}

const squeezed = (text) => text.trim().replace(/\s+/g, ' ');

describeInBrowser('finding things in a table', () => {
  test('a search, value counts and a range narrow the rows, and the view is saved with a chart', async () => {
    const { tab, press, field, shows, counts, pick, chips, notice, text } = await open();
    await field('Search rows').pressSequentially('USB');
    await shows('ab');
    await tab.keyboard.type(' open');
    await shows('a');
    await tab.goBack();
    await shows('abcd');

    await press('Filter by state');
    await counts().toEqual(['open 2', '"a=b*" 1', 'blank 1']);
    await expectAccessible(tab);
    await pick('a=b');
    await tab.locator('.value-counts [aria-current]').waitFor();
    await pick('blank');
    await shows('bc');
    await chips().toEqual(['state is "a=b*" or blank']);
    await tab.keyboard.press('Escape');
    await press('Filter by tags');
    await counts().toEqual(['net 1', 'usb3 1']);
    await tab.keyboard.press('Escape');
    await press('Filter by due');
    await field('From').fill('2024-03-01');
    await press('Apply', tab.getByRole('dialog'));
    await shows('c');
    await chips().toContain('due is on or after 2024-03-01');

    await press('Chart');
    await press('Draw');
    await tab.locator('.chart svg').waitFor();
    await press('More');
    await press('Save this view');
    await field('Name of the block').fill('Late');
    await expectAccessible(tab);
    await press('Save');
    await notice('Saved the view as Late');
    const filters = 'filter=state in ["\\"a=b*\\"", ""]\nfilter=due>=2024-03-01\n';
    expect(text('P').replace(P, '').trim()).toBe(`{{{#!Table:Late\nconf=#T\n${filters}chart=line\nx=due\ny=ms\n}}}`);
    await shows('c', tab.locator('#tb-table-Late'));
  });

  test('without scripts, the search and the pickers are forms, and groups open into their rows', async () => {
    const { tab, press, field, shows, pick } = await open({ javaScriptEnabled: false });
    await field('Search rows').fill('net');
    await tab.keyboard.press('Enter');
    await shows('ac');
    await press('Filter by state');
    await pick('open');
    await shows('a');
    const groups = [
      ['state', '"a=b*"', 'b'],
      ['state', 'blank', 'c'],
      ['tags.*', 'usb', 'a'],
      ['tags.*', 'blank', 'd'],
    ];
    for (const [key, name, ids] of groups) {
      await tab.goto(`/wiki/P?T.group_by=${key}`);
      await press(`Show rows of ${name}`);
      await shows(ids);
    }
  });

  test('a dialog sets up, computes, renames and removes columns', async () => {
    const { tab, press, field, notice, text } = await open();
    const settings = async (column) => {
      await press(`Filter by ${column}`);
      await press('Column settings');
    };
    await settings('state');
    await field('Choices').fill('open\ndone');
    await field('Value 1').fill('open');
    await field('Colour 1').selectOption('red');
    await tab.locator('dialog td[bgcolor=red]').first().waitFor();
    await expectAccessible(tab);
    await press('Save');
    await notice('Saved the column state');
    const lines = 'type=List\nfield=state\npossible_values="""open\ndone"""\ncolors=open:red\n';
    expect(text('P')).toBe(P.replace('type=List\n', lines));

    await press('More');
    await press('Columns');
    await press('Add a computed column');
    await tab.getByRole('dialog').getByLabel('Name').fill('s');
    await field('Formula').fill('ms /');
    await tab.getByRole('dialog').getByRole('alert').waitFor();
    await field('Formula').fill('ms / 10');
    await press('Save');
    await notice('Saved the column s');
    expect(text('P')).toBe(P.replace('type=List\n', `${lines}field=s\nformula=ms / 10\n`));

    await settings('ms');
    await field('Name of the column').fill('time');
    await press('Rename');
    await notice('Renamed the column ms');
    expect(text('Other')).toContain('sortby=time');
    await settings('time');
    await press('Remove', tab.getByRole('dialog'));
    await tab.getByRole('dialog').getByText('A formula uses the column').waitFor();
  });
});
