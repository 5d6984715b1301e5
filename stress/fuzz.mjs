// Feeds mutated pages to every parser, and edits what comes out. It fails on any throw but a refusal, and on a hang.
// Usage: node stress/fuzz.mjs [INPUTS] [SEED]
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { WikiError } from '../dist/errors.js';
import { formats } from '../dist/formats/registry.js';
import { resolve } from '../dist/items/address/resolve.js';
import { PageSnapshot } from '../dist/items/model/page-snapshot.js';
import { describe, outlineOf } from '../dist/items/read/describe.js';
import { applyEdit } from '../dist/items/write/ops/apply-edit.js';
import { defaultLimits } from '../dist/limits.js';
import { parseResource } from '../dist/resource/resource.js';

const hangMs = 10_000;
const syntax = [
  ...[
    '\n',
    '\r\n',
    '\r',
    ' ',
    '\t',
    '=',
    '\n= A =\n',
    '\n== A ==\n',
    '||',
    '|',
    '\n{{{',
    '\n}}}\n',
    '{{{{',
    '#',
    '#!json',
    '#!yaml',
    '\n; a: ',
    ':',
    ':: ',
  ],
  ...[
    '"',
    '"""',
    "'",
    "'''",
    '`',
    '<',
    '<:>',
    '<style="',
    '{',
    '}',
    '[',
    ']',
    ',',
    '- ',
    '&x ',
    '*x',
    '<<: ',
    '? ',
    '---\n',
    '\n```',
    '\n## ',
    '\n> ',
    '\n|---|\n',
    '!',
    '\\',
    '~2F',
    '___2',
    '\0',
    '\uFEFF',
    '😀',
  ],
];

function randomFrom(seed) {
  let state = Math.imul(seed, 0x9e3779b1) || 1;
  return (below) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % below;
  };
}

function samplePages() {
  const dir = fileURLToPath(new URL('../content', import.meta.url));
  return fs
    .readdirSync(dir, { recursive: true })
    .filter((page) => !page.startsWith('.') && fs.statSync(path.join(dir, page)).isFile())
    .sort()
    .map((page) => ({ page, bytes: fs.readFileSync(path.join(dir, page)) }));
}

function mutate(bytes, random) {
  const from = random(3) ? bytes.indexOf('\n', random(bytes.length)) + 1 : 0;
  let input = bytes.length > 600 ? bytes.subarray(from, from + 600) : bytes;
  for (let count = 1 + random(5); count > 0; count -= 1) {
    const [at, other] = [random(input.length + 1), random(input.length + 1)];
    const token = Buffer.from(syntax[random(syntax.length)].repeat(random(20) ? 1 : random(300)));
    const insertion = [
      token,
      token,
      token,
      Buffer.of(random(256)),
      input.subarray(other, other + random(60)),
      Buffer.alloc(0),
    ][random(6)];
    input = Buffer.concat([input.subarray(0, at), insertion, input.subarray(at + (random(3) ? 0 : random(20)))]);
  }
  return input;
}

function exercise(page, bytes, random) {
  const { root } = PageSnapshot.of(page, bytes, defaultLimits.nesting);
  describe({ nodePath: root });
  const format = formats[random(formats.length)];
  if (!root.snapshot.isBinary && format !== 'binary') describe({ nodePath: root.readAs(format) });
  const { total } = outlineOf(root, { limit: 0 });
  const [entry] = outlineOf(root, { offset: random(total + 1), limit: 1 }).items;
  const [{ path: steps }] = parseResource(entry?.resource ?? `${page}#`);
  const { nodePath } = resolve(root, steps);
  const text = `x${syntax[random(syntax.length)]}y`;
  const edits = [
    { op: 'set', content: text },
    { op: 'set', data: text },
    { op: 'update', data: { [text]: text } },
    { op: 'add', name: 'n', data: text },
    { op: 'rename', name: text },
    { op: 'remove' },
  ];
  try {
    return applyEdit(nodePath, edits[random(edits.length)]).snapshot.bytes ? 'made' : 'refused';
  } catch (error) {
    if (!(error instanceof WikiError)) throw error;
    return 'refused';
  }
}

function fuzz({ inputs, seed, progress }) {
  const samples = samplePages();
  const counts = { made: 0, refused: 0 };
  for (let n = 0; n < inputs; n += 1) {
    Atomics.store(progress, 0, n);
    const random = randomFrom(seed + n);
    const { page, bytes } = samples[random(samples.length)];
    const input = mutate(bytes, random);
    try {
      counts[exercise(page, input, random)] += 1;
    } catch (cause) {
      throw new Error(`Seed ${seed + n} fails on ${page}: ${JSON.stringify(String(input))}`, { cause });
    }
  }
  parentPort.postMessage(counts);
}

/** The work runs in a worker, since a parser that hangs could not report so itself. */
function supervise([inputs = 1_000_000, seed = 1]) {
  const progress = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(new URL(import.meta.url), { workerData: { inputs, seed, progress } });
  let last = -1;
  const watchdog = setInterval(() => {
    if (Atomics.load(progress, 0) === last) throw new Error(`Seed ${seed + last} hangs`);
    last = Atomics.load(progress, 0);
  }, hangMs);
  worker.on('exit', () => clearInterval(watchdog));
  worker.on('message', ({ made, refused }) =>
    console.log(`${inputs} inputs, no throw and no hang; ${made} edits made, ${refused} refused`),
  );
}

if (isMainThread) supervise(process.argv.slice(2).map(Number));
else fuzz(workerData);
