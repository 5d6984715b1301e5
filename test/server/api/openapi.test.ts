import { expect, test } from 'vitest';
import { makeApp } from '../../support/app.js';

test('openapi/ is current; `npm run openapi` writes it anew', async () => {
  const description = (await (await makeApp()).send('GET', '/openapi.json')).json();
  await expect(`${JSON.stringify(description, null, 2)}\n`).toMatchFileSnapshot('../../../openapi/openapi.json');
});

test('the explorer loads nothing from other hosts', async () => {
  const { send } = await makeApp();
  const page = await send('GET', '/docs');
  const urls = [...page.body.matchAll(/(?:src|href)="([^"]+)"/g)].map(
    ([, url]) => new URL(url, 'http://localhost/docs'),
  );
  expect(urls.length).toBeGreaterThan(0);
  for (const url of urls) expect([url.host, (await send('GET', url.pathname)).statusCode]).toEqual(['localhost', 200]);
});
