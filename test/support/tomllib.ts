import { execFileSync, spawnSync } from 'node:child_process';

/** Whether tests that need Python's tomllib can run. If not, it says so. */
export function hasTomllib(tests: string): boolean {
  if (spawnSync('python3', ['-c', 'import tomllib']).status === 0) return true;
  process.stderr.write(`Skipped ${tests}: python3 is absent, or older than 3.11.\n`);
  return false;
}

const reader = `
import json, sys, tomllib

def read(text):
    try:
        data = tomllib.loads(text, parse_float=lambda it: it if it[-1] in 'fn' else float(it))
        return {'data': json.loads(json.dumps(data, default=lambda it: it.isoformat()))}
    except Exception as error:
        return {'error': str(error)}

json.dump([read(text) for text in json.load(sys.stdin.buffer)], sys.stdout)
`;

/** What tomllib makes of each text: `{data}` or `{error}`. Dates, times, inf and nan come as text. */
export const readWithTomllib = (texts: readonly string[]) =>
  JSON.parse(String(execFileSync('python3', ['-c', reader], { input: JSON.stringify(texts), maxBuffer: 2 ** 28 })));
