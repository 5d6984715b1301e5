import http from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { describeInBrowser, eventually, openTab } from '../../support/browser.js';
import { png } from '../../support/files.js';

const script = "document.documentElement.setAttribute('data-ran', 'yes')";
const page = `<!doctype html><html><body><p>Report</p><script>${script}</script></body></html>`;
const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><script>${script}</script></svg>`;
const scripted = {
  'a.html': page,
  'a.svg': svg,
  'a.xml': `<html xmlns="http://www.w3.org/1999/xhtml"><script>${script}</script></html>`,
  'utf16.htm': Buffer.from(`\uFEFF${page}`, 'utf16le'),
  Unnamed: page,
  'fake.png': page,
  'both.gif': `GIF89a\x01\0\x01\0${page}`,
};

const hasRun = (tab) => tab.evaluate(() => document.documentElement.hasAttribute('data-ran'));

describeInBrowser('files', () => {
  test('no file runs script or has the origin of the wiki', async () => {
    const { tab, send, app } = await openTab(scripted);
    // What is blocked here is reported on the console, which the tab's own context takes for a fault.
    const context = await tab.context().browser().newContext({ baseURL: app.listeningOrigin });
    onTestFinished(() => context.close());
    const viewer = await context.newPage();
    for (const name of Object.keys(scripted)) {
      await viewer.goto(`/files/${name}`);
      expect([await hasRun(viewer), await viewer.evaluate(() => window.origin)], name).toEqual([false, 'null']);
    }

    // The same bytes do run when they are sent with their type alone.
    const careless = http.createServer(async (request, response) => {
      const { headers, rawPayload } = await send('GET', request.url);
      response.writeHead(200, { 'content-type': headers['content-type'] }).end(rawPayload);
    });
    await new Promise((resolve) => careless.listen(0, '127.0.0.1', resolve));
    onTestFinished(() => void careless.close());
    for (const name of ['a.html', 'a.svg', 'a.xml']) {
      await viewer.goto(`http://127.0.0.1:${careless.address().port}/files/${name}`);
      expect(await hasRun(viewer), name).toBe(true);
    }
  });

  test('a page of the wiki cannot load a file as a script, and a PDF is a download', async () => {
    const { tab } = await openTab({ P: 'x\n', 'a.js': script, 'a.pdf': '%PDF-1.4\n' });
    await tab.goto('/wiki/P');
    await expect(tab.addScriptTag({ url: '/files/a.js' })).rejects.toThrow();
    expect(await hasRun(tab)).toBe(false);
    const [download] = await Promise.all([
      tab.waitForEvent('download'),
      tab.evaluate(() => location.assign('/files/a.pdf')),
    ]);
    expect(download.suggestedFilename()).toBe('a.pdf');
  });

  test('pictures show in a page, in a table and on their own pages', async () => {
    const markup = '{{attachment:a.png}}\n\n||photo||\n||{{attachment:a.svg}}||\n';
    const { tab } = await openTab({ 'lab/P': markup, 'lab/a.png': png, 'lab/a.svg': svg });
    const widths = () => tab.locator('.content img').evaluateAll((images) => images.map((it) => it.naturalWidth));
    for (const [name, expected] of Object.entries({ P: [1, 9], 'a.png': [1], 'a.svg': [9] })) {
      await tab.goto(`/wiki/lab/${name}`);
      await eventually(widths).toEqual(expected);
      expect(await hasRun(tab)).toBe(false);
    }
  });

  test('line numbers stand beside their lines, are links, and are not copied', async () => {
    const log = `${'起動 😀 boot\n'.repeat(299)}last`;
    const { tab } = await openTab({ 'a.log': log });
    await tab.goto('/wiki/a.log');
    await tab.locator('#L300').click();
    expect(tab.url()).toMatch(/#L300$/);
    const { copied, offset } = await tab.locator('.listing').evaluate((listing) => {
      getSelection().selectAllChildren(listing);
      const last = document.createRange();
      const text = listing.querySelector('pre').lastChild;
      last.setStart(text, text.length - 1);
      last.setEnd(text, text.length);
      const offset = last.getBoundingClientRect().top - document.getElementById('L300').getBoundingClientRect().top;
      return { copied: String(getSelection()), offset };
    });
    expect(copied.trim()).toBe(log);
    expect(Math.abs(offset)).toBeLessThan(5);
  });
});
