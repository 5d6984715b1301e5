import { expect, test } from 'vitest';
import { WikiError } from '../../src/errors.js';
import { Source } from '../../src/formats/core/source.js';
import { makeWiki } from '../support/wiki.js';

/*
 * The heap guard can stop a read anywhere. The page stays in the cache, and must not keep anything that is half made.
 */

/** Long enough to be read in chunks. */
const each = (make) => Array.from({ length: 400 }, (_, n) => make(`r${n}`, `${n} ${'x'.repeat(90)}`)).join('');

const pages = {
  Sections: [each((id, text) => `== ${id} ==\n; note: ${text}\n{{{\nk=1\n}}}\n`), 'r300/note'],
  Rows: [`||id||note||\n${each((id, text) => `||${id}||${text}||\n`)}||a||b||c||\n`, 'id=r300/note'],
  Settings: [each((id, text) => `${id}=${text}\n`), 'r300'],
  'p.md': [each((id, text) => `## ${id}\n\nnote:: ${text}\n\n`), 'r300/note'],
  't.md': [`| id | note |\n| - | - |\n${each((id, text) => `| ${id} | ${text} |\n`)}`, 'id=r300/note'],
  'p.csv': [`id,note\n${each((id, text) => `${id},${text}\n`)}short\n`, 'id=r300/note'],
  'p.json': [`{${each((id, text) => `"${id}":{"note":"${text}"},`)}"z":1.50}`, 'r300/note'],
  'p.jsonc': [`[${each((id, text) => `{"id":"${id}","note":"${text}"}, // c\n`)}]`, 'id=r300/note'],
  'p.jsonl': [`${each((id, text) => `{"id":"${id}","note":"${text}"}\n`)}bad\n`, 'id=r300/note'],
  'p.yaml': [`a: &a 1\n${each((id, text) => `${id}:\n  note: ${text}\n`)}z: *a\n`, 'r300/note'],
  'p.toml': [each((id, text) => `[${id}]\nnote = "${text}"\n`), 'r300/note'],
  'p.ini': [each((id, text) => `[${id}]\nnote = ${text}\n`), 'r300/note'],
  'p.env': [each((id, text) => `${id}="${text}"\n`), 'r300'],
};

const readsOf = (wiki, page, path) => [
  async () => (await wiki.item(`${page}#${path}`)).describe(),
  () => wiki.item(`${page}#r3000`),
  async () => (await wiki.item(page)).describe(),
  async () => (await wiki.item(page)).contentToData(),
  async () => ({ ...(await wiki.tables.query(page, { sortby: 'note', limit: 3 })), view: undefined }),
  async () => (await wiki.write([{ op: 'set', resource: `${page}#${path}`, data: 'new' }], { dryRun: true })).diff,
];

const stopped = 'WikiError: Stopped.';

const answerOf = (read) => read().catch((error) => `${error.name}: ${error.message}`);

test.each(Object.entries(pages))(
  '%s reads right however often a read of it was stopped',
  async (page, [text, path]) => {
    const expected = [];
    for (const read of readsOf((await makeWiki({ [page]: text })).wiki, page, path))
      expected.push(await answerOf(read));
    expect(JSON.stringify(expected[0].data)).toContain('300 xx');

    const { wiki } = await makeWiki({ [page]: text });
    const original = Source.prototype.noteUse;
    let usesLeft = 0;
    let stops = 0;
    Source.prototype.noteUse = () => {
      usesLeft -= 1;
      if (usesLeft === 0) throw new WikiError('too_large', 'Stopped.');
    };
    try {
      for (const [index, read] of readsOf(wiki, page, path).entries()) {
        let answer = stopped;
        for (let uses = 1; answer === stopped && uses < 1e7; uses = Math.ceil(uses * 1.4)) {
          usesLeft = uses;
          answer = await answerOf(read);
          if (usesLeft <= 0) stops += 1;
        }
        expect(answer, String(read)).toEqual(expected[index]);
      }
    } finally {
      Source.prototype.noteUse = original;
    }
    expect(stops).toBeGreaterThan(10);
  },
  60_000,
);
