import { expect, onTestFinished, test } from 'vitest';
import { openWiki } from '../../src/index.js';
import { makeFolder } from '../support/wiki.js';

test('the library checks all pages, or those of a glob', async () => {
  const wiki = await openWiki(makeFolder({ Good: '[[Bad]]\n', Bad: '\n[[Gone]]\n' }).dir);
  onTestFinished(() => wiki.close());
  expect(await wiki.check()).toMatchObject({ pages: 2, problems: [{ page: 'Bad', line: 2 }] });
  expect(await wiki.check('G*')).toEqual({ pages: 1, problems: [] });
});
