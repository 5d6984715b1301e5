import { describe, expect, test } from 'vitest';
import { Block, Field, Page, Row, Section } from '../../src/index.js';
import { lab } from '../support/lab.js';
import { makeWiki } from '../support/wiki.js';

describe("the uses that TBWiki's item notes list", () => {
  test('show a page', async () => {
    const { wiki } = await makeWiki({ Lab: lab });
    expect(await (await wiki.item('Lab')).toHtml()).toMatch(/<h\d[^>]*id="Wiring"[\s\S]*red to pin 1/);
  });

  test('edit a section', async () => {
    const { wiki, text } = await makeWiki({ Lab: lab });
    const page = await wiki.item('Lab');
    const section = page.find('Wiring');
    section.update(section.getContent().replace('red', 'blue'));
    expect([section.getContent(), page.getContent()]).toEqual(['blue to pin 1\n', lab]);
    section.setContent();
    expect([page.getContent(), text('Lab')]).toEqual([lab.replace('red', 'blue'), lab]);
    await page.writeContent();
    expect(text('Lab')).toBe(lab.replace('red', 'blue'));
  });

  test("read a processor's configuration", async () => {
    const { wiki } = await makeWiki({ Lab: lab });
    const block = await wiki.item('Lab#Conf');
    expect([block.processor, block.contentToData()]).toEqual(['YellowBox', { baud: '115200' }]);
    expect(await block.evaluateContent()).toBe('# bench\nbaud = 115200\n');
  });

  test('make a record from a page', async () => {
    const { wiki } = await makeWiki({ Bug: '; Status: <open>\n\n= Notes =\nslow\n' });
    const page = await wiki.item('Bug');
    expect(page.contentToData()).toEqual({ Status: '<open>', Notes: 'slow' });
    expect(page.dataToContent({ Status: 'done', Notes: 'slow' })).toBe('; Status: done\n\n= Notes =\nslow\n');
    expect(page.dataToHtml()).toContain('&lt;open&gt;');
  });
});

test('each kind has its class, and knows its parents', async () => {
  const { wiki } = await makeWiki({ Lab: lab });
  const chain = [];
  for (let item = await wiki.item('Lab#Data/0/status'); item; item = item.parent) chain.push(item.constructor);
  expect(chain).toEqual([Field, Row, Block, Section, Page]);
});

describe('writeContent', () => {
  test('merges with what others changed, in the same record too', async () => {
    const { wiki, text, save } = await makeWiki({ Lab: lab });
    const section = await wiki.item('Lab#Boards');
    section.update({ Owner: 'qa' });
    save('Lab', `intro\n${lab.replace('Rack: 4', 'Rack: 5')}`);
    await section.writeContent();
    expect(text('Lab')).toBe(`intro\n${lab.replace('Rack: 4', 'Rack: 5').replace('lab-team', 'qa')}`);
    expect(section.contentToData()).toEqual({ Owner: 'qa', Rack: '5' });
  });

  test('refuses to overwrite what someone else changed', async () => {
    const { wiki, text, save } = await makeWiki({ Lab: lab });
    const section = await wiki.item('Lab#Boards');
    section.update({ Owner: 'qa' });
    save('Lab', lab.replace('lab-team', 'ops'));
    await expect(section.writeContent()).rejects.toMatchObject({ code: 'stale' });
    expect([text('Lab'), section.contentToData().Owner]).toEqual([lab.replace('lab-team', 'ops'), 'qa']);
  });

  test('stores several items of one page as one revision', async () => {
    const { wiki, text } = await makeWiki({ Lab: lab });
    const page = await wiki.item('Lab');
    const [row, wiring] = [page.find('Data/0'), page.find('Wiring')];
    row.update({ id: 'x15' });
    row.update('status', 'off');
    row.setContent();
    wiring.setContent('none');
    await page.writeContent({ message: 'rewire' });
    expect(text('Lab')).toBe(lab.replace('bbb||idle', 'x15||off ').replace('red to pin 1', 'none'));
    expect(await wiki.history('Lab')).toMatchObject([{ message: 'rewire' }]);
  });

  test('can be used again and again on one item, even one whose key it changes', async () => {
    const { wiki, text } = await makeWiki({ Lab: lab });
    const cell = await wiki.item('Lab#Data/id=bbb/id');
    for (const id of ['one', 'two']) {
      cell.update(id);
      await cell.writeContent();
    }
    expect([text('Lab'), cell.resource, await cell.writeContent()]).toEqual([
      lab.replace('bbb', 'two'),
      'Lab#Data/id=two/id',
      null,
    ]);
  });

  test('does not write to the row that has taken a position since', async () => {
    const { wiki, save } = await makeWiki({ 'a.json': '[{"id": 1, "s": "open"}]' });
    const row = await wiki.item('a.json#0');
    row.update({ s: 'done' });
    save('a.json', '[{"id": 0, "s": "open"}, {"id": 1, "s": "open"}]');
    await expect(row.writeContent()).rejects.toMatchObject({ code: 'stale' });
  });
});

test('a change in memory is not seen by other readers', async () => {
  const { wiki } = await makeWiki({ Lab: lab });
  (await wiki.item('Lab#Owner')).setContent('qa');
  expect((await wiki.item('Lab')).getContent()).toBe(lab);
});

test('a parsed page is kept until others need its room', async () => {
  const { wiki } = await makeWiki({ Lab: lab, Other: lab, Third: lab }, { limits: { cacheBytes: 100 } });
  const snapshotOf = async (page) => (await wiki.item(page)).snapshot;
  const first = await snapshotOf('Lab');
  expect(await snapshotOf('Lab')).toBe(first);
  await snapshotOf('Other');
  await snapshotOf('Third');
  expect(await snapshotOf('Lab')).not.toBe(first);
});
