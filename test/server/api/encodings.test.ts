import iconv from 'iconv-lite';
import { expect, test, vi } from 'vitest';
import { makeApp } from '../../support/app.js';

const russian = (text) => iconv.encode(text, 'cp866');

test('a cached page is read anew once the settings change on disk', async () => {
  const w = await makeApp({ P: russian('; a: Плата\n') });
  for (let reads = 0; reads < 3; reads += 1) expect((await w.get('P')).json().problems).toHaveLength(1);
  w.save('tbitems.yaml', 'encodings: {P: cp866}\n');
  await vi.waitFor(async () => expect((await w.get('P')).json()).toMatchObject({ data: { a: 'Плата' }, problems: [] }));
});

test('a body that is not UTF-8 is read in the encoding of its page, or refused', async () => {
  const w = await makeApp({ 'tbitems.yaml': 'encodings: {"dos/*": cp866}\n', 'dos/P': '; a: 1\n', P: '; a: 1\n' });
  await w.put('dos/P#a', russian('Плата'));
  await w.send('POST', '/items/dos/P', russian('Ошибка'));
  expect(w.bytes('dos/P')).toEqual(russian('; a: Плата\nОшибка\n'));
  expect((await w.put('P#a', russian('Плата'))).json()).toMatchObject({
    detail: expect.stringContaining('"encodings"'),
  });
  expect(w.text('P')).toBe('; a: 1\n');
});

test('a file that is sent as a whole page keeps its bytes', async () => {
  const w = await makeApp();
  const [unknown, stray] = [russian('Плата\n'), Buffer.concat([Buffer.from('Köln '), Buffer.of(0x92)])];
  await w.put('A', unknown);
  await w.put('B', stray);
  expect([w.bytes('A'), w.bytes('B')]).toEqual([unknown, stray]);
});

test('an import takes the name of its encoding', async () => {
  const w = await makeApp({ T: '||note||\n' });
  const post = (query) => w.send('POST', `/tables/T?action=import${query}`, russian('note\nПлата\n'));
  expect([(await post('')).statusCode, (await post('&encoding=klingon')).statusCode]).toEqual([422, 400]);
  await post('&encoding=cp866');
  expect(w.text('T')).toBe('||note||\n||Плата||\n');
});
