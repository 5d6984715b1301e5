import { type Problem, WikiError } from '../../errors.js';
import type { Item, Wiki } from '../../items/index.js';
import { isHeapShortage } from '../../memory/heap-guard.js';
import type { PluginRegistry } from '../../render/core/plugin-registry.js';
import { resourceOfPage } from '../../resource/resource.js';
import type { Tables } from '../../tables/index.js';

/** A wiki as it is stored, or as a write has left it so far. */
export interface WikiView {
  readonly wiki: Wiki;
  readonly tables: Tables;
  readonly registry: PluginRegistry;
}

/** Whether an error is about what the wiki holds, so that the work can go on with other pages. */
export const isAboutContent = (error: unknown): error is WikiError =>
  error instanceof WikiError && error.code !== 'unavailable' && !isHeapShortage(error);

export const unreadablePage = (page: string, { code, message }: WikiError): Problem => ({
  code,
  detail: `The page ${page} could not be read, so its references are not known. ${message}`,
  resource: resourceOfPage(page),
});

/** Reads a page once. One that cannot be read is added to `problems`, and counts as absent. */
export async function readOrReport(wiki: Wiki, name: string, problems: Problem[]): Promise<Item | undefined> {
  try {
    return await wiki.page(name, { cache: false });
  } catch (error) {
    if (!isAboutContent(error)) throw error;
    problems.push(unreadablePage(name, error));
    return undefined;
  }
}

const mostProblems = 100;

/** The first of the problems, each once, and then one that counts the rest. */
export function boundedProblems(problems: readonly Problem[]): Problem[] {
  const distinct = [...new Map(problems.map((problem) => [`${problem.line} ${problem.detail}`, problem])).values()];
  if (distinct.length <= mostProblems) return distinct;
  const detail = `There are ${distinct.length - mostProblems} more problems. "tbitems check" lists what is broken.`;
  return [...distinct.slice(0, mostProblems), { code: 'too_large', detail }];
}
