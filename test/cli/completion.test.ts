import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { replyTo } from '../../src/cli/completion/complete.js';
import { createProgram } from '../../src/cli/program.js';
import { makeApp } from '../support/app.js';
import { command, run } from '../support/command.js';
import { makeFolder } from '../support/wiki.js';

const oddName = 'x $(touch ran) `touch ran` \'q" *!;é';
const pages = {
  Lab: '= Boards =\n; Owner: ops\n{{{Data\n||id||state||\n||bbb||idle||\n||rpi||busy||\n}}}\n',
  'runs/r.json': JSON.stringify({ [oddName]: 1 }),
  [`odd ${oddName}`]: 'text\n',
  '.env': 'PORT=1\n',
};

describe('the matches', () => {
  const matches = async (line, program = createProgram()) =>
    (await replyTo(program, 'zsh', `tbitems ${line}`)).split('\n').slice(1, -1);

  test('come from the program, so a new command has them too', async () => {
    const program = createProgram();
    program.command('frob').argument('<resource>').option('--deeply');
    expect(await matches('fr', program)).toEqual(['frob']);
    expect(await matches('frob --d', program)).toEqual(['--deeply']);
    expect(await matches('get Lab --as=ya')).toEqual(['--as=yaml']);
    expect(await matches('completion z')).toEqual(['zsh']);
  });

  test.each(['--content', '--url'])('are resource strings of the wiki that %s names', async (flag) => {
    const { dir, listen } = await makeApp(pages);
    const where = `${flag} ${flag === '--url' ? await listen() : dir}`;
    expect(await matches(`${where} get r`)).toEqual(['runs/']);
    expect(await matches(`get ${where} runs/`)).toEqual(['runs/r.json']);
    expect(await matches(`get ${where} Lab:`)).toEqual(['Lab:Boards', 'Lab:Owner', 'Lab:Data']);
    expect(await matches(`set ${where} --message hi 'Lab#Data/id=b`)).toEqual(['Lab#Data/id=bbb']);
    expect(await matches(`get ${where} Lab:Data/id=bbb/s`)).toEqual(['Lab:Data/id=bbb/state']);
    expect(await matches(`set ${where} Lab:Owner L`)).toEqual([]);
  });
});

/** Starts a shell on a terminal, and types each line once the one before it has run. */
const typist = `
import json, os, pty, select, sys, time
argv, lines = json.loads(sys.argv[1])
pid, fd = pty.fork()
if pid == 0:
    os.execvp(argv[0], argv)
for count, line in enumerate(lines, 1):
    os.write(fd, (line + '\\n').encode())
    deadline = time.time() + 30
    while open(os.environ['LOG']).read().count('\\n') < count:
        if time.time() > deadline:
            sys.exit('The shell did not run: ' + line)
        if select.select([fd], [], [], 0.05)[0]:
            sys.stdout.buffer.write(os.read(fd, 65536))
os.kill(pid, 9)
`;

describe.each([
  ['bash', ['--norc'], 'source <(tbitems completion bash)'],
  ['zsh', ['-f'], 'autoload compinit; compinit -u -D; source <(tbitems completion zsh)'],
  ['fish', ['--no-config'], 'tbitems completion fish | source'],
])('in %s', (shell, flags, setUp) => {
  const isInstalled = spawnSync(shell, ['--version']).status === 0;

  test.runIf(isInstalled || process.env.TBITEMS_REQUIRE_SHELLS)(
    'Tab completes, and names stay text',
    async () => {
      const wiki = makeFolder(pages);
      // This stand-in passes completion on to the command, and otherwise notes its last argument.
      const home = makeFolder({
        log: '',
        'my.json': '{"key": 1}',
        tbitems: `#!/bin/sh
        [ "$1" = completion ] && exec "${process.execPath}" "${command}" "$@"
        for last; do :; done; printf '%s\\n' "$last" >> "$LOG"`,
      });
      fs.chmodSync(`${home.dir}/tbitems`, 0o755);
      const cases = [
        ['hist\t', 'history'],
        ['set --dry\t', '--dry-run'],
        ['get La\t:Da\t/id=b\t/s\t', 'Lab:Data/id=bbb/state'],
        ['get Lab#Ow\t', 'Lab#Owner'],
        ['get ./.e\t:P\t', './.env:PORT'],
        ['get ~/my\t:k\t', `${home.dir}/my.json:key`],
        ['get od\t', `odd ${oddName}`],
        ['get ru\tr\t:x\t', `runs/r.json:${oddName}`],
        // Bash closes the quote by itself.
        ...[`'`, '"'].map((quote) => [
          `get ${quote}runs/r.json:x\t${shell === 'bash' ? '' : quote}`,
          `runs/r.json:${oddName}`,
        ]),
      ];
      const lines = [`${setUp}; tbitems ready`, ...cases.map(([keys]) => `tbitems ${keys}`)];
      const env = {
        HOME: home.dir,
        PATH: `${home.dir}:${process.env.PATH}`,
        LOG: `${home.dir}/log`,
        TERM: 'xterm',
        LC_ALL: 'C.UTF-8',
      };
      const typed = await run('python3', ['-c', typist, JSON.stringify([[shell, ...flags], lines])], {
        cwd: wiki.dir,
        env,
      });
      expect(home.text('log').split('\n'), typed.stderr + typed.stdout.slice(-600)).toEqual([
        'ready',
        ...cases.map(([, word]) => word),
        '',
      ]);
      expect([wiki.exists('ran'), wiki.exists('.tbitems')]).toEqual([false, false]);
    },
    120_000,
  );
});
