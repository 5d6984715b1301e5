import fc from 'fast-check';
import { pick } from './pick.js';

const some = (...lines) => fc.shuffledSubarray(lines, { maxLength: 5 });

const iniKeys = some(
  'a = 1',
  'b: two words',
  'max temp=1.10',
  '__proto__ = é',
  'hosts =\n  one\n  ; off\n  two',
  'text = first\n\n\tsecond',
  'empty =',
  'bare',
  '; port: where to listen\nport = 80 ; not a comment',
  '# note\n',
);
const unitKeys = some('a=1', 'Exec=/bin/x \\\n  --flag', 'After=b', 'Url=http://x', '# note\nb=');

const sections = (headers, keys) =>
  fc
    .tuple(headers, fc.array(keys, { minLength: 4, maxLength: 4 }), pick('\n', '\n\n'))
    .map(([names, bodies, gap]) => names.map((name, index) => [name, ...bodies[index]].join('\n')).join(gap));

export const iniText = sections(
  fc.shuffledSubarray(['[net]', '[a] ; first', '# Logs\n[Log]', '[x y]'], { minLength: 1 }),
  iniKeys,
);
export const unitText = sections(pick(['[Unit]', '[Service]'], ['; top\n\n[Service]']), unitKeys);

export const envText = some(
  'a=1',
  'export b="two words" # which',
  "c='it'\\''s'",
  '  d="line one\n= line two ="',
  'e=',
  '__proto__=é',
  '# about f\nf="\\$5 \\"x\\""',
  'inherit "common"',
  'cat >/dev/null <<EOF\na=inside\nEOF',
  'run() {\n  b=inside\n}',
  '',
).map((lines) => lines.join('\n'));
