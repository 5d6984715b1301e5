import { execFileSync, spawnSync } from 'node:child_process';

/** Whether tests that need Python can run. If not, it says so, or fails where TBITEMS_REQUIRE_PYYAML is set. */
export function hasPython(tests: string): boolean {
  if (spawnSync('python3', ['-c', 'import configparser']).status === 0) return true;
  if (process.env.TBITEMS_REQUIRE_PYYAML) throw new Error('TBITEMS_REQUIRE_PYYAML is set, but there is no python3.');
  process.stderr.write(`Skipped ${tests}: python3 is not installed.\n`);
  return false;
}

const reader = `
import configparser, json, sys

def read(text):
    parser = configparser.RawConfigParser(allow_no_value=True, strict=False)
    parser.optionxform = str
    try:
        parser.read_string(text)
    except Exception as error:
        return repr(error)
    return {name: {key: value or '' for key, value in parser[name].items()} for name in parser.sections()}

json.dump([read(text) for text in json.load(sys.stdin.buffer)], sys.stdout)
`;

/** What Python's configparser makes of each text: its sections, or the text of an error. */
export const readWithConfigparser = (texts: readonly string[]) =>
  JSON.parse(String(execFileSync('python3', ['-c', reader], { input: JSON.stringify(texts), maxBuffer: 2 ** 28 })));

/** The values that `sh` gives these variables when it runs a text. Those that stay unset are left out. */
export function readWithShell(text: string, names: readonly string[]) {
  const report = names.map((name) => `[ -z "\${${name}+set}" ] || printf '%s\\0' ${name} "$${name}"`).join('\n');
  const script = `inherit() { :; }\n${text}\n${report}\n`;
  const parts = String(execFileSync('sh', ['-c', script], { env: { PATH: process.env.PATH } })).split('\0');
  return Object.fromEntries(parts.flatMap((part, index) => (index % 2 === 1 ? [[parts[index - 1], part]] : [])));
}
