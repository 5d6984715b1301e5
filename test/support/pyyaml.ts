import { execFileSync, spawnSync } from 'node:child_process';

/** Debian's python3-yaml is installed for this interpreter, whichever comes first on the path. */
const python = '/usr/bin/python3';

/** Whether tests that need PyYAML can run. If not, it says so, or fails where TBITEMS_REQUIRE_PYYAML is set. */
export function hasPyYaml(tests: string): boolean {
  if (spawnSync(python, ['-c', 'import yaml']).status === 0) return true;
  if (process.env.TBITEMS_REQUIRE_PYYAML) throw new Error(`TBITEMS_REQUIRE_PYYAML is set, but ${python} lacks PyYAML.`);
  process.stderr.write(`Skipped ${tests}: PyYAML is not installed for ${python} (python3-yaml).\n`);
  return false;
}

const reader = `
import json, sys, yaml

class Loader(yaml.SafeLoader):
    pass

def tagged(loader, suffix, node):
    if isinstance(node, yaml.ScalarNode):
        return '!%s %s' % (suffix, node.value)
    if isinstance(node, yaml.SequenceNode):
        return loader.construct_sequence(node, deep=True)
    return loader.construct_mapping(node, deep=True)

Loader.add_multi_constructor('!', tagged)

def read(text):
    try:
        return {'data': json.loads(json.dumps(yaml.load(text, Loader), default=repr))}
    except Exception as error:
        return {'error': str(error)}

json.dump([read(text) for text in json.load(sys.stdin.buffer)], sys.stdout)
`;

/** What PyYAML makes of each text: `{data}` or `{error}`. A scalar with a tag of its own reads as `!tag text`. */
export const readWithPyYaml = (texts: readonly string[]) =>
  JSON.parse(String(execFileSync(python, ['-c', reader], { input: JSON.stringify(texts), maxBuffer: 2 ** 28 })));
