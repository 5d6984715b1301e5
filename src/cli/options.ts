import { type Command, InvalidArgumentError, Option } from 'commander';
import { defaultLimits, type Limits } from '../limits.js';
import type { Services, WikiOptions } from '../services.js';
import type { openStore } from '../store/open-store.js';

/** The environment variable of a flag, such as `TBITEMS_ALLOW_PATH` for `--allow-path`. */
const variableOf = (option: Option): string => `TBITEMS_${option.name().toUpperCase().replaceAll('-', '_')}`;

/** A flag that can also be set by its variable. */
export function flag(flags: string, description: string): Option {
  const option = new Option(flags, description);
  const variable = variableOf(option);
  // Commander turns a switch on if its variable is set at all, even to 0.
  const isOff = option.isBoolean() && /^(?:|0|no|off|false)$/i.test(process.env[variable] ?? 'unset');
  return isOff ? option : option.env(variable);
}

/** A flag that can be given several times. Its variable holds a list, with commas or line breaks between. */
export function repeatable(flags: string, description: string, separator = /[,\n]/): Option {
  const option = flag(flags, `${description} (repeatable)`);
  return option.argParser((value: string, earlier: string[] = []) => {
    const values = value === process.env[variableOf(option)] ? value.split(separator) : [value];
    return [...earlier, ...values.map((part) => part.trim()).filter(Boolean)];
  });
}

export function wholeNumber(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

function byteCount(text: string): number {
  const [, digits, unit = ''] = /^(\d{1,12})(?:([KMG])i?B?)?$/i.exec(text) ?? [];
  if (!digits) throw new InvalidArgumentError('It must be a number of bytes, such as 65536, 512K or 64M.');
  return Number(digits) * 1024 ** (unit ? 'KMG'.indexOf(unit.toUpperCase()) + 1 : 0);
}

const limitFlags: Record<keyof Limits, [flags: string, description: string]> = {
  pageBytes: ['--max-page-bytes <size>', 'the largest page'],
  bodyBytes: ['--max-body-bytes <size>', 'the largest request body'],
  nesting: ['--max-nesting <n>', 'how deep JSON and YAML may nest'],
  edits: ['--max-edits <n>', 'how many edits a write may hold'],
  configChain: ['--max-config-chain <n>', "how many blocks a table's configuration may chain"],
  resultCells: ['--max-result-cells <n>', "how many cells a query's result may have"],
  fetchMs: ['--max-fetch-ms <n>', 'how long an outside fetch may take'],
  fetchBytes: ['--max-fetch-bytes <size>', 'the largest outside file or reply'],
  cacheBytes: ['--max-cache-bytes <size>', 'the memory for parsed pages and tables'],
};

const limitOptions = (): [keyof Limits, Option][] =>
  Object.entries(limitFlags).map(([key, [flags, description]]) => {
    const limit = key as keyof Limits;
    const isSize = flags.endsWith('<size>');
    const shown = isSize ? `${defaultLimits[limit] / 2 ** 20}M` : undefined;
    const option = flag(flags, description).argParser(isSize ? byteCount : wholeNumber);
    return [limit, option.default(defaultLimits[limit], shown).helpGroup('Limits:')];
  });

/** The flags that say which wiki to open, and how. */
export interface WikiFlags {
  content: string;
  store?: string;
  allowPath?: string[];
  allowUrl?: string[];
  plugin?: string[];
  readOnly?: boolean;
}

export function addWikiFlags(command: Command): Command {
  const options = [
    flag('--content <dir>', "the wiki's folder").default('.'),
    flag('--store <url>', 'a postgres:// database, in place of a folder'),
    flag('--read-only', 'refuse every write'),
    repeatable('--plugin <file>', 'a module with processors and macros'),
    repeatable('--allow-path <dir>', 'an outside folder that links and parsed tables may read'),
    repeatable('--allow-url <origin>', 'an origin that parsed tables may fetch from'),
    ...limitOptions().map(([, option]) => option),
  ];
  for (const option of options) command.addOption(option);
  return command;
}

export function wikiOptionsOf(flags: WikiFlags): WikiOptions & { limits: Limits } {
  const values = new Map(Object.entries(flags));
  const limits = { ...defaultLimits };
  for (const [limit, option] of limitOptions()) limits[limit] = values.get(option.attributeName()) ?? limits[limit];
  return { limits, allowPaths: flags.allowPath, allowUrls: flags.allowUrl, readOnly: flags.readOnly };
}

export async function openFromFlags(
  flags: WikiFlags,
  more: WikiOptions = {},
  open?: typeof openStore,
): Promise<Services> {
  const { openServices } = await import('../services.js');
  const services = await openServices(flags.store ?? flags.content, { ...wikiOptionsOf(flags), ...more }, open);
  try {
    for (const file of flags.plugin ?? []) {
      const { loadPlugin } = await import('../processors/load-plugin.js');
      await loadPlugin(file, services.registry);
    }
    return services;
  } catch (error) {
    await services.close();
    throw error;
  }
}
