import { expect, test } from 'vitest';
import { checkWiki } from '../../../src/lint/check-wiki.js';
import { inlineHtml } from '../../../src/render/wiki/inline.js';
import { makeApp } from '../../support/app.js';
import { png } from '../../support/files.js';

test.each([
  ['{{attachment:a b.png}}', '<img src="/files/lab/a%20b.png" alt="a b.png">'],
  ['{{attachment:../a.svg|"A"|height=20,width=50%}}', '<img src="/files/a.svg" alt="&quot;A&quot;" height="20">'],
  ['{{attachment:/x/a.JPG|A}}', '<img src="/files/x/a.JPG" alt="A">'],
  ['{{attachment:../../../a.png|A}}', '<img src="/files/a.png" alt="A">'],
  ['{{attachment:a.pdf|Manual}}', '<a href="/wiki/lab/a.pdf">Manual</a>'],
  ['[[Big|{{attachment:a.png|A}}]]', '<a href="/wiki/Big"><img src="/files/lab/a.png" alt="A"></a>'],
  ['{{attachment:}}', '{{attachment:}}'],
])('%s', (markup, html) => {
  expect(String(inlineHtml(markup, 'lab/Page'))).toBe(html);
});

test('a missing picture is marked on its page, and found by check', async () => {
  const site = await makeApp({ 'lab/a.png': png, 'lab/P': '{{attachment:a.png}}\n||x||{{attachment:b.png}}||\n' });
  expect((await checkWiki(site)).problems).toMatchObject([
    { page: 'lab/P', line: 2, column: 6, detail: expect.stringContaining('"b.png"') },
  ]);
  await site.put('Q', '{{attachment:gone.png}}\n');
  expect((await site.send('GET', '/wiki/Q')).body).toContain('href="/wiki/gone.png" class="missing"');
});
