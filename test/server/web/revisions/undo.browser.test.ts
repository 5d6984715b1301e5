import { expect, test } from 'vitest';
import { describeInBrowser, eventually, expectAccessible, openTab } from '../../../support/browser.js';

const lab = (aaa, bbb) => `= Boards =\n||id||status||\n||aaa||${aaa}||\n||bbb||${bbb}||\n`;

describeInBrowser('undo', () => {
  test("Ctrl+Z walks back through this tab's writes and no others, and Ctrl+Y forward", async () => {
    const { tab, press, notice, field, text, wiki } = await openTab({ Lab: lab('idle', 'idle') });
    const cell = tab.locator('td[data-resource$="id=bbb/status"]');
    await tab.goto('/wiki/Lab');
    for (const value of ['busy', 'away']) {
      await cell.click();
      await tab.keyboard.type(value);
      await tab.keyboard.press('Enter');
      await eventually(() => text('Lab')).toBe(lab('idle', value));
    }
    await wiki.write([{ op: 'set', resource: 'Lab#id=aaa/status', content: 'theirs' }]);
    await tab.evaluate('window.isSamePage = true');
    await field('Search the wiki').press('Control+z');
    await cell.click();

    await tab.keyboard.press('Control+z');
    await notice('Undone. status of bbb: away → busy.');
    await eventually(() => cell.textContent()).toBe('busy');
    expect(await tab.evaluate('window.isSamePage')).toBe(true);
    await expectAccessible(tab);
    await tab.keyboard.press('Control+z');
    await tab.keyboard.press('Control+z');
    await notice('There is nothing to undo');
    expect(text('Lab')).toBe(lab('theirs', 'idle'));

    await tab.keyboard.press('Control+Shift+Z');
    await tab.keyboard.press('Control+y');
    await notice('Redone. status of bbb: busy → away.');
    expect(text('Lab')).toBe(lab('theirs', 'away'));

    await wiki.write([{ op: 'set', resource: 'Lab#id=bbb/status', content: 'gone' }]);
    await press('Undo');
    await notice('Not undone: status of bbb on Lab has been changed since.');
    await press('See why');
    await tab.locator('.conflicts').waitFor();
    await expectAccessible(tab);
    expect(text('Lab')).toBe(lab('theirs', 'gone'));
  });

  test.each([true, false])('the Undo button takes back a write to text (scripts: %s)', async (javaScriptEnabled) => {
    const { tab, press, notice, text, wiki } = await openTab({ P: '= A =\nold\n' }, { context: { javaScriptEnabled } });
    await wiki.write([{ op: 'set', resource: 'P#A', content: 'new' }]);
    await tab.goto('/wiki/P%23A?action=history');
    await press('Revert this change');
    await notice('Reverted');
    await tab.waitForLoadState();
    await tab.getByRole('button', { name: 'Undo' }).press('Enter');
    await notice('Undone');
    expect([text('P'), new URL(tab.url()).hash]).toEqual(['= A =\nnew\n', '#A']);
    expect(await tab.locator('main').textContent()).toContain('new');
    await press('Redo');
    await notice('Redone');
    expect(text('P')).toBe('= A =\nold\n');

    await press('Details');
    await press('Undo this revision');
    await notice('Undone');
    expect(text('P')).toBe('= A =\nnew\n');
  });
});
