import { expect, test } from 'vitest';
import { describeInBrowser, eventually, expectAccessible, openTab } from '../../../support/browser.js';

async function open(pages, options) {
  const site = await openTab(pages, options);
  const { tab } = site;
  return {
    ...site,
    keys: tab.keyboard,
    status: (text) => tab.locator('.editor [role=status]').getByText(text).waitFor(),
    async edit(resource) {
      await tab.goto(`/wiki/${resource}?action=edit`);
      await tab.locator('.cm-focused').waitFor();
    },
    /** Types the start of a name, and picks a page from the list. */
    async complete(typed, page) {
      await tab.keyboard.insertText(typed);
      await tab.getByRole('option', { name: page, exact: true }).click();
    },
  };
}

describeInBrowser('the editor with scripts', () => {
  test('marks the problems of a section, completes names, and saves no byte but those typed', async () => {
    const above = '\uFEFF= A =\r\n[[Gone]]\n= B =\r\n\ttab\u00A0\u200B\u2028😀  \n';
    const P = `${above}[[Lob]] x\0y  \r\n= C =\nc`;
    const site = await open({ P, Lab: 'lab\n', 'data/boards.csv': 'id\n1\n' });
    const { tab, keys, edit, status, complete, press, notice, text } = site;
    await edit('P%23B');
    await status('1 problem');
    expect(await tab.locator('.cm-lineNumbers .cm-gutterElement:visible').allTextContents()).toEqual([...'3456']);
    expect(await tab.locator('.cm-lintRange-error').allTextContents()).toEqual(['[[Lob]]']);
    await expectAccessible(tab);

    await press('Line 5');
    for (const key of ['ArrowRight', 'ArrowRight', 'ArrowRight', 'Control+Space']) await keys.press(key);
    await tab.getByRole('option', { name: 'Lab', exact: true }).click();
    await status('No problems found');
    for (const key of ['End', 'Enter']) await keys.press(key);
    await complete('[[la', 'Lab');
    await complete(' {{Include(boa', 'data/boards.csv');
    await complete(')}}\n{{{#!Table\nsource_spec=b', 'data/boards.csv');
    await keys.insertText('\n}}}');
    expect(text('P')).toBe(P);
    await keys.press('Control+Enter');
    await notice('Saved B on P');
    const added = '[[Lab]] {{Include(data/boards.csv)}}\r\n{{{#!Table\r\nsource_spec=data/boards.csv\r\n}}}\r\n';
    expect(text('P')).toBe(`${above}[[Lab]] x\0y  \r\n${added}= C =\nc`);
    await press('Undo');
    await eventually(() => text('P')).toBe(P);
  });

  test('completes a link before other text without swallowing that, and leaves lists as they are numbered', async () => {
    const { keys, edit, complete, notice, text } = await open({
      'd/N.md': ' and | more\n\n1. a\n1. b',
      'My Lab.md': '',
    });
    await edit('d/N.md');
    await complete('[[my', 'My Lab.md');
    await complete(' [x](my', 'My Lab.md');
    for (const key of ['Control+End', 'ArrowUp', 'End', 'Enter', 'Control+Enter']) await keys.press(key);
    await notice('Saved');
    expect(text('d/N.md')).toBe('[[My Lab.md]] [x](../My%20Lab.md) and | more\n\n1. a\n\n1. b');
  });

  test('guards what was typed, lets Tab leave, and gets through an outage and a conflict', async () => {
    const { tab, keys, edit, status, field, press, notice, text, save } = await open({ P: 'one\ntwo\nthree\n' });
    await edit('P');
    await keys.press('Control+f');
    await keys.type('two');
    await keys.press('Escape');
    expect(await tab.locator('form.editor').getAttribute('data-guard')).toBe('clean');

    await tab.route('**/*action=check_draft', (route) => route.abort());
    await keys.press('Control+Home');
    await keys.press('Delete');
    await status('could not be checked');
    await keys.press('Tab');
    expect(await field('What changed').evaluate((input) => input.matches(':focus'))).toBe(true);
    const asked = tab.waitForEvent('dialog').then((dialog) => dialog.dismiss().then(() => dialog.type()));
    await tab.getByRole('link', { name: 'Changes' }).click({ noWaitAfter: true });
    expect(await asked).toBe('beforeunload');

    await tab.route('**/*action=edit', (route) => route.fulfill({ status: 502, body: 'Down' }), { times: 1 });
    await press('Save');
    await tab.getByText('Down', { exact: true }).waitFor();
    await tab.goBack();
    await eventually(() => tab.locator('.cm-line').first().textContent()).toBe('ne');

    save('P', 'theirs\ntwo\nthree\nfour\n');
    await press('Save');
    await tab.locator('.versions').waitFor();
    await eventually(() => tab.locator('.cm-line').allTextContents()).toEqual(['ne', 'two', 'three', '']);
    await press('Save');
    await notice('Saved');
    expect(text('P')).toBe('ne\ntwo\nthree\nfour\n');
  });

  test('colours every format, on a dark phone, and is loaded on no other screen', async () => {
    const samples = {
      Wiki: ["= Head =\n'''b'''\n{{{#!json\n{\"a\": 12}\n}}}\n[[Rig]]\n", '= Head =', '12', '[[Rig]]'],
      Rig: ['baud=9600\n', 'baud'],
      'a.md': ['---\nkey: 1\n---\n\n`code`\n', 'key', 'code'],
      'a.json': ['{"a": 12}\n', '12'],
      'a.yaml': ['key: 1\n', 'key'],
      'a.toml': ['a = 12\n', '12'],
      'a.ini': ['\n[net]\na=1\n', '[net]'],
      'a.env': ['A="b c"\n', '"b c"'],
      'a.csv': ['a;b\n1;"x;y"\n', '"x;y"'],
    };
    const pages = Object.fromEntries(Object.entries(samples).map(([name, [text]]) => [name, text]));
    const { tab, edit } = await open(pages, {
      context: { colorScheme: 'dark', viewport: { width: 390, height: 800 } },
    });
    const scripts = [];
    tab.on('request', (request) => scripts.push(request.url()));
    await tab.goto('/wiki/Wiki');
    expect(scripts.join()).not.toContain('start-editor');

    const colourOf = (locator) => locator.evaluate((element) => getComputedStyle(element).color);
    for (const [name, [, ...tokens]] of Object.entries(samples)) {
      await edit(name);
      const plain = await colourOf(tab.locator('.cm-content'));
      for (const token of tokens) {
        expect(await colourOf(tab.locator('.cm-line span').getByText(token, { exact: true })), name).not.toBe(plain);
      }
      expect(await tab.evaluate('document.documentElement.scrollWidth')).toBe(390);
    }
    expect(scripts.join()).toContain('start-editor');
    await expectAccessible(tab);
  });
});
