import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { WikiError } from '../errors.js';
import type { Plugin, PluginRegistry } from '../render/core/plugin-registry.js';

const isObject = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;

/**
 * Runs a JavaScript module, and registers the `processors` and `macros` that it or its default
 * export has.
 */
export async function loadPlugin(file: string, registry: PluginRegistry): Promise<void> {
  const refusal = (fault: string, cause?: unknown): WikiError =>
    new WikiError('invalid', `The plugin ${file} ${fault}`, {}, { cause });
  const exported: Record<string, unknown> = await import(pathToFileURL(resolve(file)).href).catch((error: unknown) => {
    throw refusal(`could not be loaded: ${error instanceof Error ? error.message : String(error)}`, error);
  });
  const plugin = isObject(exported.default) ? { ...exported.default, ...exported } : exported;
  const entries = [plugin.processors, plugin.macros].filter(isObject).flatMap((group) => Object.entries(group));
  if (entries.length === 0) throw refusal('exports neither `processors` nor `macros`. See docs/plugins.md.');
  for (const [name, entry] of entries) {
    if (!/^[A-Za-z_][\w.]{0,99}$/.test(name)) {
      throw refusal(`has the name "${name}". Use letters, digits and "_".`);
    }
    if (!isObject(entry) || typeof entry.render !== 'function') {
      throw refusal(`must give ${name} as an object with a render function.`);
    }
  }
  registry.add(plugin as Plugin);
}
