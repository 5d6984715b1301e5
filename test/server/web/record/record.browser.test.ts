import { expect, test } from 'vitest';
import { describeInBrowser, eventually, expectAccessible, openTab } from '../../../support/browser.js';
import { bug, tracker } from './tracker.js';

const boards = Array.from({ length: 10_000 }, (_, index) => `||b${index}||Rack ${index} unit||\n`).join('');
const Lab = tracker.Lab.replace('}}}', `${boards}||zed||Café corner||\n}}}`);

describeInBrowser("a record's own page", () => {
  test('its fields are edited in place, and a reference is picked among 10,000', async () => {
    const { tab, press, field, notice, text: stored } = await openTab({ ...tracker, Lab });
    await tab.goto('/wiki/Bug_1');
    await tab.getByText('computed').waitFor();
    await tab.getByText('Diary links to it.').waitFor();

    await press('Edit Summary');
    await field('Summary').fill('Never saved');
    await press('Edit Status');
    await notice('Save or cancel this field first.');
    await tab.keyboard.press('Escape');
    await tab.getByText('open', { exact: true }).click();
    await field('Status').selectOption('done');
    await tab.keyboard.press('Enter');
    await notice('Saved Status.');
    expect(stored('Bug_1')).toBe(bug.replace('open', 'done'));

    await press('Edit Board');
    await field('Board').click();
    await tab.getByText('9,983 more.').waitFor();
    await expectAccessible(tab);
    await field('Board').fill('cafe');
    await eventually(() => tab.getByRole('option').allTextContents()).toEqual(['zed Café corner']);
    for (const key of ['ArrowDown', 'Enter', 'Enter']) await tab.keyboard.press(key);
    await notice('Saved Board.');
    expect(stored('Bug_1')).toBe(bug.replace('open', 'done').replace('bbb', 'zed'));

    await press('zed');
    await tab.getByRole('heading', { name: 'Café corner' }).waitFor();
    await tab.getByText('has it as its Board').waitFor();
    await expectAccessible(tab);
  });

  test('a new record takes the defaults and the filter, and the message leads to it', async () => {
    const { tab, press, field, text: stored } = await openTab(tracker);
    await tab.goto('/wiki/Bugs?All.filter=Hours=2');
    await press('Add record');
    await field('Summary').fill('No power');
    await field('Board').fill('rasp');
    await tab.getByRole('option', { name: 'rpi Raspberry' }).click();
    await press('Save');
    await press('Open the record');
    await tab.getByRole('heading', { name: 'No power' }).waitFor();
    expect(stored('Bug_2')).toBe('; Summary: No power\n; Board: rpi\n; Hours: 2\n; Status: open\n');
  });

  test('without scripts, a missing field is filled, a section is edited, and the references are listed', async () => {
    const {
      tab,
      press,
      field,
      notice,
      text: stored,
    } = await openTab(tracker, { context: { javaScriptEnabled: false } });
    await tab.goto('/wiki/Bug_1?wait=1');
    await press('Edit Due');
    await field('Due').fill('2027-01-02');
    await press('Save');
    await notice('Saved Due.');
    expect(stored('Bug_1')).toBe(bug.replace('2\n', '2\n; Due: 2027-01-02\n'));
    await press('Edit Notes');
    await field('Notes').fill('It is loud.\n\nVery.');
    await press('Save');
    await notice('Saved Notes.');
    expect(stored('Bug_1')).toBe(`${bug.replace('2\n', '2\n; Due: 2027-01-02\n')}\nVery.\n`);
    await press('What refers to this record');
    await tab.getByText('Diary links to it.').waitFor();
  });
});
