import { type Problem, WikiError } from '../errors.js';
import type { DataRecord } from '../formats/core/data.js';
import type { Item } from '../items/index.js';
import type { Setting } from './config/setting.js';
import type { Sources } from './sources/sources.js';

export interface WebSedResult {
  /** With `%(name)s` slots, to be filled once for each record. */
  readonly template: string;
  readonly records: readonly DataRecord[];
  readonly problems: readonly Problem[];
}

/** A `#!WebSed` block is a source line, match lines, `---`, and a template. */
export async function runWebSed(block: Item, sources: Sources): Promise<WebSedResult> {
  const lines = block.getContent().split(/\r?\n/);
  const first = lines.findIndex((line) => !/^\s*(?:#(?!:)|$)/.test(line));
  const rule = lines.findIndex((line) => /^\s*-{3,}\s*$/.test(line));
  const { resource, line, pageName: page } = block;
  if (first < 0 || rule <= first) {
    const detail = 'A WebSed block is a source (!Page or a URL), lines of name=pattern, a line ---, and a template.';
    throw new WikiError('invalid', detail, { resource, line });
  }
  const setting = (from: number, to: number): Setting => ({
    value: lines.slice(from, to).join('\n'),
    location: { resource, block: resource, page, line: line + 1 + from },
  });
  const spec = setting(first, first + 1);
  const source = await sources.parsed(
    { ...spec, value: spec.value.trim().replace(/^!/, '') },
    setting(first + 1, rule),
  );
  const { list, problems } = await source.read();
  return { template: lines.slice(rule + 1).join('\n'), records: list.map(({ data }) => data), problems };
}
