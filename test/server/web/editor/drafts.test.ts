import { describe, expect, test } from 'vitest';
import { definitions } from '../../../../src/formats/registry.js';
import { asStored } from '../../../../src/server/web/editor/typed-text.js';
import { encode, makeApp } from '../../../support/app.js';
import { hiddenFieldsOf, postForm, wordsOf } from '../files/forms.js';

/** Opens the editor, and gives a function that has a text checked and answers with the problems as they are listed. */
async function editorOn(site, resource) {
  const url = `/wiki/${encode(resource)}?action=`;
  const fields = hiddenFieldsOf(await site.send('GET', `${url}edit`));
  return async (text) => {
    const { body, statusCode } = await postForm(site, `${url}check_draft`, { ...fields, text });
    expect(statusCode).toBe(200);
    return [...body.matchAll(/<li(?: data-line="(\d+)")?.*?<\/li>/gs)].map(
      ([entry, line]) => `${line ?? '-'}: ${wordsOf({ body: entry })}`,
    );
  };
}

const like = (pattern) => expect.stringMatching(pattern);

describe('a draft', () => {
  test('is judged with its own sections and blocks, and nothing is stored', async () => {
    const site = await makeApp({ P: 'old\n', Lab: '= Boards =\n' });
    const check = await editorOn(site, 'P');
    const revision = await site.wiki.revision();
    const text = '= New =\n[[#New]] [[Lab#Boards]]\n{{{Data\n||a||\n||1||\n}}}\n{{Table(#Data)}}\n';
    expect(await check(text)).toEqual([]);
    expect(await check(`${text}[[Lob]]\n{{Include(Lab#No)}}\n{{{\n`)).toEqual([
      like(/^8: Line 8 .*"Lob" is broken/),
      like(/^9: Line 9 .*No/),
      like(/^10: Line 10 /),
    ]);
    expect([site.text('P'), await site.wiki.revision()]).toEqual(['old\n', revision]);
  });

  test('of a section has its own lines, wherever that stands now, and shows the harm it does elsewhere', async () => {
    const P = '= A =\r\n[[Gone]] [[#B]]\r\n= B =\r\nb\r\n= C =\r\n[[Lost]]\r\n';
    const site = await makeApp({ P });
    const check = await editorOn(site, 'P#B');
    expect(await check('= B =\n\n[[No]]')).toEqual([like(/^3: Line 5 .*"No"/)]);
    expect(await check('= Z =\n')).toEqual([like(/^-: Outside this text, on line 2 .*"#B"/)]);
    site.save('P', `top\r\n${P}`);
    expect(await check('= B =\n[[No]]\n')).toEqual([like(/^2: Line 5 .*"No"/)]);
    site.save('P', '= A =\nno final newline');
    expect(await check('= B =\n[[No]]\n')).toEqual([like(/^2: Line 4 .*"No"/)]);
  });

  test.each([
    ['a.json', '{\n"a": 1\n"b": 2\n}\n', 3],
    ['a.jsonl', '{"a": 1}\n{"a"\n', 2],
    ['a.yaml', 'a: 1\nb: 2\na: 3\n', 3],
    ['a.toml', 'a = 1\nb = = 2\n', 2],
    ['a.md', '# A\n\n[x](gone.md)\n', 3],
  ])('of the new page %s has one problem, at its line', async (name, text, line) => {
    const check = await editorOn(await makeApp(), name);
    expect(await check(text)).toEqual([like(new RegExp(`^${line}: `))]);
  });

  test('warns of a change of format, and of what a save would refuse', async () => {
    const site = await makeApp({ Rig: 'ip=1\n', Old: Buffer.from('caf\xe9\n', 'latin1') });
    expect(await (await editorOn(site, 'Rig'))('ip=1\nWords\n')).toEqual([like(/^-: This edit turns Rig/)]);
    expect(await (await editorOn(site, 'Old'))('café ☃\n')).toEqual([like(/^-: This cannot be saved.*☃/)]);
  });

  test('keeps the characters that a browser cannot hold, also on a line that was changed', () => {
    expect(asStored('a\0b\r\nc\0', 'xa\uFFFDb!\nc\uFFFD')).toBe('xa\0b!\r\nc\0');
  });
});

test('page names are ranked, limited, and spelled for their place', async () => {
  const many = Object.fromEntries(Array.from({ length: 60 }, (_, index) => [`runs/${index}`, '']));
  const site = await makeApp({ ...many, Slab: '', 'd/Lab.md': '', 'Lab.md': '', 'Läb #2 (x)': '' });
  const suggest = async (place, typed) => {
    const query = new URLSearchParams({ action: 'suggest_pages', place, typed });
    const { body } = await site.send('GET', `/wiki/d/New.md?${query}`);
    return [...body.matchAll(/data-text="(.*?)"/g)].map(([, text]) => text);
  };
  expect(await suggest('wiki-link', 'lab')).toEqual(['Lab.md', 'Läb ~232 (x)', 'd/Lab.md', 'Slab']);
  expect(await suggest('note-link', 'lab')).toEqual(['/Lab.md', 'd/Lab.md', 'Slab']);
  expect(await suggest('url', '../lab')).toEqual(['../Lab.md', '../L%C3%A4b%20%232%20%28x%29', 'Lab.md', '../Slab']);
  expect(await suggest('resource', 'runs')).toHaveLength(50);
});

test.each(definitions.filter(({ guide }) => guide))(
  'a page in $label gets its own help, with valid examples',
  async ({ name, guide }) => {
    const examples = Object.values(guide.examples).map((text, index) => [`P${index}`, `${text}\n`]);
    const settings = `formats:\n  "P*": ${name}\n`;
    const site = await makeApp({ 'tbitems.yaml': settings, ...Object.fromEntries(examples) });
    for (const [page] of examples) {
      const { format, problems } = await site.wiki.item(page);
      expect([format, problems]).toEqual([name, []]);
    }
    const screen = await site.send('GET', '/wiki/P0?action=edit');
    expect(screen.body).toContain(`data-grammar="${guide.grammar}"`);
    expect(wordsOf(screen)).toContain(guide.summary);
  },
);
