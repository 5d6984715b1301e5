import { expect, test } from 'vitest';
import { describeInBrowser, eventually, openTab } from '../../support/browser.js';

const Lab = `${'Intro\n\n'.repeat(60)}= Boards =\n; Owner: lab\n{{{Data\n||id||n||\n||bbb||1||\n}}}\n{{{#Conf\na=1\n}}}\n== Power ==\nA café relay\n`;

describeInBrowser('reading', () => {
  test('the front page leads on by its links, and a page by its contents list', async () => {
    const { tab, press } = await openTab({ FrontPage: '[[Lab|the lab]]\n', Lab });
    await tab.goto('/');
    await press('the lab');
    await press('Power', tab.getByRole('navigation', { name: 'On this page' }));
    expect(await tab.locator('h2:target').textContent()).toBe('Power');
  });

  test('an address of the API lands on its item', async () => {
    const { tab } = await openTab({ Lab });
    for (const [address, id] of [
      ['Lab#Data', 'Data'],
      ['Lab%23Owner', 'Owner'],
      ['Lab:Power', 'Power'],
      ['Lab#Conf', 'Conf'],
    ]) {
      await tab.goto(`/items/${address}`);
      expect(await tab.locator(':target').getAttribute('id')).toBe(id);
      expect(await tab.locator(':target').isVisible()).toBe(true);
    }
    await tab.goto('/items/Lab#Data/id=bbb');
    await tab.getByRole('heading', { name: 'bbb' }).waitFor();
  });

  test("every kind of item's resource string can be copied", async () => {
    const context = { permissions: ['clipboard-read', 'clipboard-write'] };
    const { tab, press } = await openTab({ Lab, 'a.json': '{"x/y": [{"k": 1}]}' }, { context });
    const copies = async (resource, link = `Copy address ${resource}`) => {
      await press(link);
      await eventually(() => tab.evaluate(() => navigator.clipboard.readText())).toBe(resource);
    };
    await tab.goto('/wiki/Lab');
    for (const resource of ['Lab', 'Lab#Boards', 'Lab#Owner', 'Lab#Data/id=bbb']) await copies(resource);
    await tab.locator('td[data-column=n]').focus();
    await copies('Lab#Data/id=bbb/n', 'Lab#Data/id=bbb/n');
    await press('More');
    await copies('Lab#Data', 'Copy address');
    await tab.goto('/wiki/a.json');
    await copies('a.json#x~2Fy/0');
  });

  test('search, the page list and recent changes lead to pages, with scripts off', async () => {
    const { tab, press, field, wiki } = await openTab({ Lab, Other: 'x\n' }, { context: { javaScriptEnabled: false } });
    await tab.goto('/');
    await field('Part of a name').fill('oth');
    await press('Filter');
    await tab.waitForURL(/name=oth/);
    expect(await tab.locator('.tree .entry').allTextContents()).toEqual(['Other']);

    await field('Search the wiki').fill('CAFE');
    await tab.keyboard.press('Enter');
    expect(await tab.locator('.hits mark').textContent()).toBe('café');
    await press('Power');
    await tab.waitForURL('/wiki/Lab#Power');

    await wiki.write([{ op: 'set', resource: 'Lab#Owner', content: 'ops' }], { author: 'cron', message: '<Handover>' });
    await press('Changes');
    expect(await tab.locator('.changes').textContent()).toMatch(/Lab Owner.*<Handover>.*by cron/s);
  });

  test('text reads on any cell colour, light and dark, and a phone needs no sideways scrolling', async () => {
    const colours = ['#000000', '#ffffff', '#0000ff', '#ffff00'];
    const wide = `||${colours.map((it) => `<${it}>${'wide'.repeat(9)}`).join('||')}||\n`;
    const { tab } = await openTab(
      { P: `${'long'.repeat(99)}\n${wide}` },
      { context: { viewport: { width: 360, height: 700 } } },
    );
    await tab.goto('/wiki/P');
    expect(await tab.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    for (const colorScheme of ['light', 'dark']) {
      await tab.emulateMedia({ colorScheme });
      const styles = await tab
        .locator('td')
        .evaluateAll((cells) =>
          cells.map(getComputedStyle).map((it) => [it.color, it.backgroundColor, it.backgroundImage]),
        );
      expect(styles).toHaveLength(colours.length);
      for (const style of styles) expect(contrast(...style)).toBeGreaterThan(4.5);
    }
  });
});

/** WCAG's ratio for text on a colour under a translucent layer. */
function contrast(...colours) {
  const [text, back, veil] = colours.map((it) => it.match(/[\d.]+/g).map(Number));
  const seen = back.map((channel, at) => channel * (1 - veil[3]) + veil[at] * veil[3]);
  const linear = (channel) => (channel <= 10 ? channel / 3294 : ((channel / 255 + 0.055) / 1.055) ** 2.4);
  const luminance = ([r, g, b]) => 0.2126 * linear(r) + 0.7152 * linear(g) + 0.0722 * linear(b) + 0.05;
  return Math.max(luminance(text) / luminance(seen), luminance(seen) / luminance(text));
}
