import { expect, test } from 'vitest';
import { makeApp } from '../support/app.js';

async function placesOf(pages) {
  const { problems } = (await (await makeApp(pages)).send('GET', '/check')).json();
  return problems.map(({ page, line, column }) => `${page}:${line}:${column}`);
}

const lab = '= Big boards =\n{{Anchor(my spot)}}\n{{{Data\n||id||\n||a||\n}}}\n';

test('what leads somewhere, or is only quoted, is no problem', async () => {
  const page = [
    '[[Lab]] [[Lab#Big boards|label]] [[Lab#Data/id=a]] [[Lab:Data]] [[Lab#my spot]] [[Two words]] [[../Sibling]] [[#Own]]',
    '[[https://example.org]] `[[Lab#Code]]` [[Lab]] {{{[[Code]]}}} {{Include(Lab#Data)}} {{Table(Lab#Data, limit=1)}} <<Moin>>',
    '## [[Comment]]',
    '= Own =',
    '{{{\n[[Quoted]] {{Quoted}}\n}}}',
    '{{{#!Table\nsource_spec=#Lab:Data\n}}}',
  ].join('\n');
  const others = { Lab: lab, Two_words: '', 'sub/Sibling': '', 'a.json': '[["x"]]', 'a.png': '\0[[x]]\n{{{\n' };
  expect(await placesOf({ 'sub/P': page, ...others })).toEqual([]);
});

test('a link is placed past doubled percent signs and code that quotes it', async () => {
  expect(await placesOf({ P: '5%% {{{ {[[No]]} }}} [[No]] [[https://example.org]]\n' })).toEqual(['P:1:22']);
});

test('each broken link and macro is placed at its line and column', async () => {
  const page =
    'ok\r\n`[[Code]]` [[Lab]] [[Lost]] [[Lab#Nope]]\r\n||a||[[Lost|x]]||\r\n{{Nope}} {{Include(Lost)}} {{Table(Lost)}}\r\n';
  expect(await placesOf({ Lab: lab, P: page })).toEqual(['P:2:20', 'P:2:29', 'P:3:6', 'P:4:1', 'P:4:10', 'P:4:28']);
});

test('what does not parse, and tables that fail, are all listed', async () => {
  const places = await placesOf({
    'a.json': '{\n  "a": ,\n}',
    Open: 'text\n{{{\nnever closed\n',
    Tables: 'text\n{{{#!Table\nsource_spec=Lost\n}}}\n{{{#!Table:Loop\nconf=#Loop\n}}}\n{{{#!Nope\n}}}\n',
  });
  expect(places.map((place) => place.replace(/^Tables:[23]:1$/, 'first').replace(/^Tables:[56]:1$/, 'loop'))).toEqual([
    'Open:2:1',
    'first',
    'loop',
    'Tables:8:1',
    'a.json:2:8',
  ]);
});
