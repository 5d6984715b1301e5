import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { attributes, html } from '../../../src/render/core/html.js';
import { wikiUrl } from '../../../src/render/core/item-urls.js';
import { inlineHtml } from '../../../src/render/wiki/inline.js';

const shown = (text, scope = {}) => String(inlineHtml(text, { page: 'dir/Here', ...scope }));
const external = (url, label = url) => `<a href="${url}" class="external" rel="noreferrer">${label}</a>`;

test('a template escapes everything but HTML', () => {
  const inner = html`<b${attributes({ title: '"x"', hidden: true, id: undefined })}>${'<&>'}</b>`;
  expect(String(html`${[inner, false, null, 0, ["'"]]}`)).toBe(
    '<b title="&quot;x&quot;" hidden>&lt;&amp;&gt;</b>0&#39;',
  );
});

describe('on any page', () => {
  test.each([
    ["''a'' '''b'''", '<em>a</em> <strong>b</strong>'],
    ["'''''a''' b''", '<em><strong>a</strong> b</em>'],
    ["'''''a'' b'''", '<strong><em>a</em> b</strong>'],
    ["'''a ''b'''''", '<strong>a <em>b</em></strong>'],
    ["''a '''b'' c'''", '<em>a <strong>b</strong></em><strong> c</strong>'],
    ["x = ''", 'x = &#39;&#39;'],
    ["``''a''`` `b` {{{[[c]]}}}", '<code>&#39;&#39;a&#39;&#39;</code> <code>b</code> <code>[[c]]</code>'],
    ['{{{f{a}}}}', '<code>f{a}</code>'],
    ['it`s\nit`s', 'it`s\nit`s'],
    ['--(a)-- ~-b-~', '<s>a</s> <small>b</small>'],
    ['a<<BR>>b{{BR}}c', 'a<br>b<br>c'],
    ['100%% of 5%', '100% of 5%'],
    ['CamelCase __init__ a^b^c !FooBar', 'CamelCase __init__ a^b^c !FooBar'],
    ['<b>x</b> <<EOF>>', '&lt;b&gt;x&lt;/b&gt; &lt;&lt;EOF&gt;&gt;'],
    ['[[Lab]]', '<a href="/wiki/Lab">Lab</a>'],
    ["[[a b?| ''c'' ]]", '<a href="/wiki/a%20b%3F"><em>c</em></a>'],
    ['[[Lab#Test runs|x]]', '<a href="/wiki/Lab#Test_runs">x</a>'],
    ['[[#Top|x]]', '<a href="/wiki/dir/Here#Top">x</a>'],
    ['[[Lab#Data/id=bbb|x]]', '<a href="/wiki/Lab%23Data/id=bbb">x</a>'],
    ['[[/Sub|x]] [[../Next|y]]', '<a href="/wiki/dir/Here/Sub">x</a> <a href="/wiki/dir/Next">y</a>'],
    ['[[javascript:alert(1)|x]]', '<a href="/wiki/javascript:alert(1)">x</a>'],
    ['[[https://a.example/|see http://b.example/]]', external('https://a.example/', 'see http://b.example/')],
    ['(see http://a.example/x?a=1&b=2).', `(see ${external('http://a.example/x?a=1&amp;b=2')}).`],
    ['http://a.example/A_(b), then', `${external('http://a.example/A_(b)')}, then`],
    ['{{attachment:a.png|A board|width=3}}', '<img src="/files/dir/a.png" alt="A board" width="3">'],
  ])('%j', (text, expected) => expect(shown(text)).toBe(expected));
});

test("MoinMoin's own marks work on its pages", () => {
  expect(shown('__a__ b^2^ H,,2,,O !FooBar (./) {X}', { moin: true })).toBe(
    '<u>a</u> b<sup>2</sup> H<sub>2</sub>O FooBar ✓ ✗',
  );
});

test('no page name leads out of /wiki', () => {
  for (const name of ['../items/x', 'a/../../../items', 'a/./../..']) {
    expect(new URL(wikiUrl(name), 'http://wiki.invalid').pathname).toBe(wikiUrl(name));
  }
});

test('any text gives well-nested tags of our own, and links that are safe', () => {
  const marks = `'' ''' ''''' \` {{{ }}} {{ }} << >> [[ ]] | # http:// javascript: --( )-- ~- -~ __ ^ " <x> a \ud800 BR`;
  const texts = fc.array(fc.constantFrom(...marks.split(' '), ' ', '\n'), { maxLength: 30, size: 'max' });
  const property = fc.property(texts, (parts) => {
    const open = [];
    const tag =
      /<(\/?)(a|em|strong|code|s|small|u|sup|span|br)(?: (?:href="(?:\/wiki\/|http:)|class="|rel=")[^"<>]*")*>/g;
    const rest = shown(parts.join(''), { moin: true }).replace(tag, (_, closes, name) => {
      if (closes) expect(open.pop()).toBe(name);
      else if (name !== 'br') open.push(name);
      return '';
    });
    expect(rest).not.toMatch(/[<>"]/);
    expect(open).toEqual([]);
  });
  fc.assert(property, { seed: 5, numRuns: 1500 });
});

test.each(['[[', '[[a|', '{{a(', '<<a(', '{{{', '{{attachment:', '--(', '``a\n'])(
  'a long run of %j without a closer stay text',
  (opener) => {
    const text = opener.repeat(30_000);
    expect(shown(text) === String(html`${text}`)).toBe(true);
  },
);
