import path from 'node:path';
import { describe, expect, test } from 'vitest';
import * as example from '../../examples/progress-plugin.js';
import { loadPlugin } from '../../src/processors/load-plugin.js';
import { PluginRegistry } from '../../src/render/core/plugin-registry.js';
import { makeFolder, makeWiki } from '../support/wiki.js';

async function open(pages, ...plugins) {
  const { wiki } = await makeWiki(pages, { plugins });
  return {
    html: async (resource) => (await wiki.item(resource)).toHtml(),
    evaluated: async (resource) => (await wiki.item(resource)).evaluateContent(),
  };
}

test('the documented example reads items and its configuration', async () => {
  const Lab =
    '{{{Data\n||s||\n||idle||\n||busy||\n}}}\n{{{#!Progress:P\nlist=#Data\ncolumn=s\nvalue=idle\n}}}\n{{Count(#Data)}} boards\n';
  const { html, evaluated } = await open({ Lab }, example);
  expect(await html('Lab')).toMatch(/<progress max="2" value="1">.*1 of 2 are idle.*2 boards/s);
  expect(await evaluated('Lab#P')).toEqual({ matching: 1, total: 2 });
});

test('a string is text, a JSON body is the configuration, and the HTML is the default evaluation', async () => {
  const plugin = { processors: { Echo: { render: ({ config }) => `<${config.n + 1}>` } } };
  const { html, evaluated } = await open({ P: '{{{#!Echo:E\n{"n": 1}\n}}}\n' }, plugin);
  expect(await html('P')).toContain('&lt;2&gt;');
  expect(await evaluated('P#E')).toBe('&lt;2&gt;');
});

test('a failure shows in place, and is an error when evaluated', async () => {
  const { html, evaluated } = await open({ P: '{{{#!Progress:E\n}}}\nafter\n' }, example);
  expect(await html('P')).toMatch(/class="error"[^>]*>Progress failed: it needs list=.*after/s);
  await expect(evaluated('P#E')).rejects.toMatchObject({ code: 'invalid', facts: { resource: 'P#E' } });
});

test('a plugin that renders its own page through the item API meets the check for cycles', async () => {
  const render = async ({ wiki, item }) => (await wiki.item(item.pageName)).toHtml();
  const { html } = await open({ P: '{{Again}}\n' }, { macros: { Again: { render } } });
  expect(await html('P')).toContain('P includes itself');
});

describe('a plugin file', () => {
  const load = async (name, text) => {
    const registry = new PluginRegistry();
    await loadPlugin(path.join(makeFolder({ [name]: text }).dir, name), registry);
    return [...registry.macros.keys()];
  };

  test('may be an ES module or CommonJS', async () => {
    expect(await load('a.mjs', 'export const macros = { A: { render() {} } };')).toEqual(['A']);
    expect(await load('a.cjs', 'module.exports = { macros: { B: { render() {} } } };')).toEqual(['B']);
  });

  test.each([
    ['throw new Error("no disk");', /a\.mjs could not be loaded: no disk/],
    ['export const other = 1;', /exports neither/],
    ['export const macros = { A: () => 1 };', /give A as an object with a render function/],
    ['export const macros = { "a b": { render() {} } };', /has the name "a b"/],
  ])('is refused by name: %s', (text, message) => expect(load('a.mjs', text)).rejects.toThrow(message));
});
