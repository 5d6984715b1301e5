import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkWiki } from '../../src/lint/check-wiki.js';
import { openServices } from '../../src/services.js';
import { runs } from '../support/properties.js';
import { makeFolder } from '../support/wiki.js';

/* Each section has a mark in its text, and each link has the mark of its section as its label. */

const folders = ['', 'a/', 'a/b/', 'c d/'];
const pageNames = ['p', 'q', 'r s', 'p (1)', 'ö'];
const titles = ['One', 'Two', 'Set up', 'a=b', 'Ö'];
const index = fc.nat(1000);
const pick = (list, number) => list[number % list.length];

const kinds = {
  markup: {
    ending: '',
    heading: (title) => `= ${title} =`,
    links: [(page, title, mark) => `[[${page}#${title}|${mark}]]`],
  },
  Markdown: {
    ending: '.md',
    heading: (title) => `# ${title}`,
    links: [
      (page, title, mark) => `[[/${page}#${title}|${mark}]]`,
      (page, title, mark) => `[${mark}](/${page}#${title.toLowerCase()})`,
      (page, title, mark) => `[[${page.split('/').at(-1).replace('.md', '')}#${title}|${mark}]]`,
    ],
  },
};

test.each(Object.entries(kinds))(
  'in %s, every link leads to its section after any renames and moves',
  async (_, kind) => {
    const { ending, heading, links } = kind;
    const property = fc.asyncProperty(
      fc.array(index, { minLength: 12, maxLength: 12 }),
      fc.array(fc.tuple(index, index, index, index), { minLength: 1, maxLength: 5 }),
      async (choices, moves) => {
        const names = ['p', 'a/q', 'a/b/r'].map((name) => name + ending);
        const sections = names.flatMap((page) => ['One', 'Two'].map((title) => ({ page, title })));
        const pages = Object.fromEntries(names.map((name) => [name, '']));
        for (const [number, { page, title }] of sections.entries()) {
          const text = choices.slice(2 * number, 2 * number + 2).map((choice) => {
            const target = pick(sections, choice);
            const mark = `m${sections.indexOf(target)}`;
            return target.page === page
              ? `[[#${target.title}|${mark}]]`
              : pick(links, choice >> 3)(target.page, target.title, mark);
          });
          pages[page] += `${heading(title)}\n\nis-m${number} ${text.join(' ')}\n\n`;
        }

        const edits = [];
        for (const [what, which, first, second] of moves) {
          const section = pick(sections, which);
          const { page, title } = section;
          const resource = `${page}#${title.replace('=', '~3D')}`;
          const isFree = (on, name) => !sections.some((other) => other.page === on && other.title === name);
          const newPage = pick(folders, first) + pick(pageNames, second) + ending;
          if (what % 3 === 0 && !names.includes(newPage)) {
            edits.push({ op: 'move', resource: `${page}#`, to: newPage });
            names[names.indexOf(page)] = newPage;
            for (const other of sections) if (other.page === page) other.page = newPage;
          } else if (what % 3 === 1 && isFree(page, pick(titles, first))) {
            section.title = pick(titles, first);
            edits.push({ op: 'rename', resource, name: section.title });
          } else if (what % 3 === 2 && isFree(pick(names, first), title)) {
            section.page = pick(names, first);
            edits.push({ op: 'move', resource, to: `${section.page}#` });
          }
        }

        const services = await openServices(makeFolder(pages).dir);
        try {
          const { wiki } = services;
          const { linkProblems } = await wiki.write(edits.map((edit) => ({ ...edit, updateLinks: true })));
          expect([linkProblems, (await checkWiki(services)).problems]).toEqual([undefined, []]);
          const texts = await Promise.all(names.map(async (name) => (await wiki.page(name)).getContent()));
          for (const [number, { page, title }] of sections.entries()) {
            const section = await wiki.item(`${page}#${title.replace('=', '~3D')}`);
            expect(section.getContent()).toContain(`is-m${number}`);
            const found = (await services.links.to(section.resource)).links;
            const labelled = names.flatMap((name, at) =>
              texts[at]
                .split('\n')
                .flatMap((line, above) =>
                  [...line.matchAll(new RegExp(`[[|]m${number}\\]`, 'g'))].map(() => `${name}:${above + 1}`),
                ),
            );
            expect(found.map((link) => `${link.page}:${link.line}`).sort()).toEqual(labelled.sort());
          }
        } finally {
          await services.close();
        }
      },
    );
    await fc.assert(property, { ...runs, numRuns: Math.ceil(runs.numRuns / 4) });
  },
  120_000,
);
