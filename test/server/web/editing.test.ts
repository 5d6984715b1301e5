import { expect, test } from 'vitest';
import { describeInBrowser, openTab } from '../../support/browser.js';

/** Opens a tab with scripts off, since no form may need them. */
async function open(pages, url, options) {
  const site = await openTab(pages, { context: { javaScriptEnabled: false }, ...options });
  await site.tab.goto(url);
  const box = site.field('Text');
  return { ...site, box, retype: async (from, to) => box.fill((await box.inputValue()).replace(from, to)) };
}

describeInBrowser('editing', () => {
  test('a section is previewed and saved with its heading, and no other byte changes', async () => {
    const P = '\uFEFF= A =\r\na\n\n= B =\r\nb1\nb2\r\n\r\n= C =\nc';
    const { tab, press, retype, notice, text } = await open({ P }, '/wiki/P');
    await press('Edit B');
    await retype('= B =\nb1', "= New =\n''b1''");
    await press('Preview');
    expect(await tab.locator('.preview em').textContent()).toBe('b1');
    expect(text('P')).toBe(P);
    await press('Save');
    await notice('Saved New on P.');
    expect(tab.url()).toMatch(/\/wiki\/P#New$/);
    expect(text('P')).toBe("\uFEFF= A =\r\na\n\n= New =\r\n''b1''\nb2\r\n\r\n= C =\nc");
  });

  test('a block is found again after another was added above it', async () => {
    const { press, retype, notice, text, save } = await open({ P: 'x\n{{{\nmine\n}}}' }, '/wiki/P');
    await press('Edit this block');
    save('P', '{{{\ntheirs\n}}}\nx\n{{{\nmine\n}}}');
    await retype('mine', 'changed');
    await press('Save');
    await notice('Saved block 2 on P.');
    expect(text('P')).toBe('{{{\ntheirs\n}}}\nx\n{{{\nchanged\n}}}');
  });

  test.each([
    [
      'its twin, when it was changed itself',
      'P%23A/Notes',
      '= A =\n== Notes ==\nTBD\n= B =\n== Notes ==\nTBD\n',
      '= A =\n== Notes ==\ntheirs\n= B =\n== Notes ==\nTBD\n',
      ['TBD', 'mine'],
    ],
    [
      'its twin, when that took its number',
      'P%23__block2',
      '{{{\nx\n}}}\n{{{\nx\n}}}\n',
      '{{{\nnew\n}}}\n{{{\nx\n}}}\n{{{\nx\n}}}\n',
      ['x', 'mine'],
    ],
    [
      'the next block, when it was removed',
      'P%23__block1',
      '{{{\none\n}}}\n{{{\ntwo\n}}}\n',
      '{{{\ntwo\n}}}\n',
      ['one', 'one\nmine'],
    ],
  ])('the text for an item never lands in %s', async (_, resource, P, theirs, [from, to]) => {
    const { tab, press, retype, text, save } = await open({ P }, `/wiki/${resource}?action=edit`);
    save('P', theirs);
    await retype(from, to);
    await press('Save');
    await tab.waitForLoadState();
    expect(text('P')).toBe(theirs);
    expect(await tab.getByRole('alert').textContent()).toContain('Not saved yet');
  });

  test('a page merges with changes to other lines; on the same line both are shown and nothing is lost', async () => {
    const { tab, press, box, retype, notice, text, save } = await open({ P: '\none\ntwo\n' }, '/wiki/P?action=edit');
    save('P', '\none\ntwo\nthree\n');
    await retype('one', '</textarea>');
    await press('Save');
    await notice('merged');
    expect(text('P')).toBe('\n</textarea>\ntwo\nthree\n');

    await press('Edit');
    await retype('two', 'mine');
    save('P', 'top\n\n</textarea>\ntheirs\nthree\n');
    await press('Save');
    await tab.getByRole('alert').waitFor();
    expect(await tab.locator('.versions ins').allTextContents()).toEqual(['top', 'theirs', 'mine']);
    expect(await box.inputValue()).toBe('\n</textarea>\nmine\nthree\n');
    expect(text('P')).toContain('theirs');
    await press('Save');
    await notice('Saved');
    expect(text('P')).toBe('top\n\n</textarea>\nmine\nthree\n');
  });

  test('text for a section that was removed meanwhile can still be saved', async () => {
    const { tab, press, retype, notice, text, save } = await open(
      { P: '= A =\na\n= B =\nb\n' },
      '/wiki/P%23A?action=edit',
    );
    save('P', '= B =\nb\n');
    await retype('\na', '\nkept');
    await press('Save');
    expect(await tab.getByRole('alert').textContent()).toContain('removed or renamed');
    await press('Save');
    await notice('Saved A on P');
    expect(text('P')).toBe('= B =\nb\n= A =\nkept\n');
  });

  test('a refused save names the cause and keeps the text', async () => {
    const { tab, press, box, notice, bytes } = await open(
      { P: Buffer.from('caf\xe9\n', 'latin1') },
      '/wiki/P?action=edit',
    );
    await box.fill('café ☃');
    await press('Save');
    expect(await tab.getByRole('alert').textContent()).toContain('☃');
    expect(await box.inputValue()).toBe('café ☃');
    await box.fill('café crème');
    await press('Save');
    await notice('Saved');
    expect(bytes('P').toString('latin1')).toBe('café crème\n');
  });

  test('a page is created from a missing link, deleted, and brought back from its history', async () => {
    const { tab, press, box, notice, text, exists } = await open({ P: '[[notes/Ünï?]]\n' }, '/wiki/P');
    await tab.locator('a.missing').click();
    await press('Create this page');
    await box.fill('one\ntwo');
    await press('Save');
    await notice('Created');
    expect(text('notes/Ünï?')).toBe('one\ntwo\n');

    for (const name of ['Edit', 'Delete page', 'Delete page']) await press(name);
    await notice('Deleted');
    expect(exists('notes/Ünï?')).toBe(false);
    for (const name of ['History', 'Revert this change']) await press(name);
    await notice('Reverted');
    expect(text('notes/Ünï?')).toBe('one\ntwo\n');
  });

  test("an item's history shows its diffs and reverts it alone, but not over a newer change", async () => {
    const { tab, press, notice, text, wiki } = await open({ P: '= A =\nold\n= B =\nb\n' }, '/wiki/P');
    const set = (resource, content) => wiki.write([{ op: 'set', resource, content }]);
    await set('P#A', 'new');
    await set('P#B', 'b2');
    await press('History of A');
    await tab.locator('.diff').waitFor();
    expect(await tab.locator('.diff :is(del, ins)').allTextContents()).toEqual(['old', 'new']);
    await set('P#A', 'newer');
    await press('Revert this change');
    await notice('Nothing was reverted');
    await press('Revert this and later changes');
    await notice('Reverted A on P');
    expect(text('P')).toBe('= A =\nold\n= B =\nb2\n');
  });

  test('signing in keeps the place and what was typed, and a reader sees no edit controls', async () => {
    const tokens = ['write:ops:writes', 'read:guest:reads'];
    const P = '= A =\na\n||id||\n||1||\n';
    const { tab, press, field, retype, notice, text, wiki } = await open({ P }, '/wiki/P', { tokens });
    const signIn = (token) =>
      field('Token')
        .fill(token)
        .then(() => press('Sign in'));
    await signIn('wrong');
    expect(await tab.getByRole('alert').textContent()).toContain('no such token');
    await signIn('reads');
    await notice('Signed in as guest');
    expect(
      await tab.locator('[href*="action=edit"], [href*="_record"], [href*="import"], [href*="columns"]').count(),
    ).toBe(0);
    expect(await tab.locator('[href*="action=csv"]').count()).toBe(1);

    await press('Sign out');
    await notice('Signed out');
    await tab.goto('/wiki/P?action=edit');
    await signIn('writes');
    await retype('\na', '\nb');
    expect(JSON.stringify(await tab.context().cookies())).not.toContain('writes');
    await tab.context().clearCookies();
    await press('Save');
    await signIn('writes');
    await notice('Saved P.');
    expect(text('P')).toBe(P.replace('\na', '\nb'));
    expect((await wiki.history('P'))[0].author).toBe('ops');
  });
});
