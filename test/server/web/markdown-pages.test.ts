import { expect, test } from 'vitest';
import { describeInBrowser, eventually, openTab } from '../../support/browser.js';

const Lab = `---
owner: ada # for now
---

# Lab

<p align="center" style="color: red"><img src="rack.svg" onerror="alert(1)"></p>

![badge](https://example.org/badge.svg) See [the notes](Notes#known-faults).

## Boards

| id  | *note* |
|-----|:-------|
| bbb | [idle] |

[idle]: Notes.md
`;
const pages = {
  'Lab.md': Lab,
  'Notes.md': '# Notes\n\n## Known faults\n\nNone.\n',
  'rack.svg': '<svg xmlns="http://www.w3.org/2000/svg" width="40" height="20"/>',
};

describeInBrowser('Markdown pages', () => {
  test('show their pictures, and lead to a heading by its slug', async () => {
    const { tab, press } = await openTab(pages);
    await tab.goto('/wiki/Lab.md');
    expect(await tab.locator('article img').evaluate((picture) => picture.naturalWidth)).toBe(40);
    await press('the notes');
    await tab.locator('h2:has(:target)', { hasText: 'Known faults' }).waitFor();
  });

  test('have live tables, whose cells show as Markdown and are edited as text', async () => {
    const { tab, text } = await openTab(pages);
    await tab.goto('/wiki/Lab.md');
    const cell = tab.locator('td[data-column]').last();
    expect(await cell.locator('a').getAttribute('href')).toBe('/wiki/Notes.md');
    await cell.press('Enter');
    await tab.locator('.cell-editor :focus').fill('**up**');
    await tab.keyboard.press('Enter');
    await eventually(() => cell.locator('strong').allTextContents()).toEqual(['up']);
    expect(text('Lab.md')).toBe(Lab.replace('[idle] |', '**up** |'));
  });

  test("have an editor for each section, with a preview and Markdown's help", async () => {
    const { tab, press, field, notice, text } = await openTab(pages, { context: { javaScriptEnabled: false } });
    await tab.goto('/wiki/Notes.md');
    await press('Edit Known faults');
    expect(await tab.locator('.help').textContent()).toContain('**bold**');
    await field('Text').fill('## Known faults\n\n- [x] [[Lab]]\n');
    await press('Preview');
    await tab.locator('#tb-preview li:has(:checked) a[href="/wiki/Lab.md"]').waitFor();
    await press('Save');
    await notice('Saved Known_faults on Notes.md');
    expect(text('Notes.md')).toBe('# Notes\n\n## Known faults\n\n- [x] [[Lab]]\n');
  });
});
