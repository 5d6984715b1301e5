import fs from 'node:fs';
import path from 'node:path';
import axe from 'axe-core';
import { type Browser, chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, onTestFinished } from 'vitest';
import { makeApp } from './app.js';

const names = ['chromium', 'chromium-browser', 'google-chrome'];
const onPath = (process.env.PATH ?? '').split(path.delimiter).flatMap((dir) => names.map((it) => path.join(dir, it)));
const executablePath = process.env.TBITEMS_CHROMIUM || onPath.find((file) => fs.existsSync(file));

/** These keep Chromium from making connections of its own. */
const args = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

let browser: Browser;

/** A suite that needs Chromium. Without one it is skipped with a notice, or fails if TBITEMS_REQUIRE_BROWSER is set. */
export function describeInBrowser(name, suite) {
  if (!executablePath) {
    const notice = `Chromium is not on PATH, nor named by TBITEMS_CHROMIUM`;
    if (process.env.TBITEMS_REQUIRE_BROWSER) throw new Error(`${notice}, and TBITEMS_REQUIRE_BROWSER is set.`);
    process.stderr.write(`Skipped the browser tests of "${name}": ${notice}.\n`);
  }
  describe.skipIf(!executablePath)(name, () => {
    beforeAll(async () => {
      browser = await chromium.launch({ executablePath, args });
    });
    afterAll(() => browser?.close());
    suite();
  });
}

/**
 * Serves these pages on loopback and opens a tab. The test fails if a script throws, if the content security policy
 * blocks anything, or if anything is asked of another host.
 * @param options those of `makeApp`, and `context` for Playwright's
 */
export async function openTab(pages, { context: contextOptions, ...options } = {}) {
  const site = await makeApp(pages, options);
  const baseURL = await site.listen();
  const context = await browser.newContext({ baseURL, ...contextOptions });
  context.setDefaultTimeout(30_000);
  const faults = [];
  context.on('weberror', (error) => faults.push(String(error.error())));
  context.on('console', (message) => /Content Security Policy/.test(message.text()) && faults.push(message.text()));
  context.on('request', (request) => request.url().startsWith(baseURL) || faults.push(request.url()));
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  const tab = await context.newPage();
  return {
    ...site,
    tab,
    /** Clicks the link, button or menu of this name. */
    press: (name, within = tab) =>
      within
        .getByRole('link', { name, exact: true })
        .or(within.getByRole('button', { name, exact: true }))
        .or(within.locator('summary').getByText(name, { exact: true }))
        .click(),
    field: (label) => tab.getByLabel(label, { exact: true }),
    /** Waits for the message that follows an action. */
    notice: (text) => tab.locator('#tb-notice').getByText(text).waitFor(),
  };
}

/** Polls until an expectation holds; the wait only ends a hang. */
export const eventually = (read) => expect.poll(read, { timeout: 30_000, interval: 25 });

/**
 * What axe-core finds serious on the screen as it is now.
 * @param options those of `axe.run`
 */
export async function seriousViolations(tab, options = {}) {
  // Playwright evaluates outside the page's content security policy.
  if (!(await tab.evaluate('"axe" in window'))) await tab.evaluate(axe.source);
  const { violations } = await tab.evaluate(`axe.run(${JSON.stringify({ resultTypes: ['violations'], ...options })})`);
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  return serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
}

export async function expectAccessible(tab) {
  expect(await seriousViolations(tab)).toEqual([]);
}
