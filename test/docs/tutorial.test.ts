import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { blocksOf, expectConsole } from '../support/console-examples.js';
import { startServer } from '../support/server.js';
import { makeFolder } from '../support/wiki.js';

const shownUrl = 'http://127.0.0.1:8080';

test('every step of the tutorial does what it says', async () => {
  let dir = makeFolder({}).dir;
  let url = shownUrl;
  for (const { lead, language, text } of blocksOf('docs/tutorial.md')) {
    const file = /Save this as\s`(.+)`:\s*$/.exec(lead)?.[1];
    if (file) {
      fs.writeFileSync(path.join(dir, file), text);
    } else if (language === 'console') {
      dir = await expectConsole(text.replaceAll(shownUrl, url), dir, { followsCd: true });
    } else {
      expect(text).toBe('tbitems serve\n');
      ({ url } = await startServer([], {}, dir));
    }
  }

  const screen = async (page) => (await fetch(`${url}/wiki/${page}`)).text();
  const results = await screen('Results');
  expect(results).toMatch(/<td[^>]*red[^>]*>[^/]*FAIL/);
  expect(results).toContain('<svg');
  expect(await screen('Issues')).toContain('The fan rattles');
  await expectConsole('$ tbitems check\nNo problems in ...', dir);
});
