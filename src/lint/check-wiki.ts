import { hasCode, type Problem, quote, WikiError } from '../errors.js';
import { wikiDialectOf } from '../formats/core/wiki-dialect.js';
import { globPrefix, type Item } from '../items/index.js';
import { referencesWithPauses } from '../links/page-references.js';
import { readInSlices } from '../memory/heap-guard.js';
import { tableCall } from '../processors/table-call.js';
import type { Progress } from '../progress.js';
import { anchorId } from '../render/core/item-urls.js';
import type {
  LinkReference,
  LinkTarget,
  MacroReference,
  ProcessorReference,
  Reference,
} from '../render/core/renderer.js';
import { macroOn, rendererOf } from '../render/renderers.js';
import { resourceOfPage } from '../resource/resource.js';
import type { Services } from '../services.js';
import { settingsPage } from '../settings/wiki-settings.js';
import type { TableQuery } from '../tables/index.js';
import { TimeSlice } from '../time-slice.js';
import type { CheckResult, PageProblem } from './check-result.js';

type CheckServices = Pick<Services, 'wiki' | 'tables' | 'registry'>;

/**
 * Every problem in the pages that match a glob: text that does not parse, links, macros and
 * tables that lead nowhere, and values that break the rules of those pages' tables, wherever they are stored.
 */
export async function checkWiki(services: CheckServices, glob?: string, onProgress?: Progress): Promise<CheckResult> {
  const { wiki } = services;
  const names = await wiki.pages(glob);
  const problems: PageProblem[] = [];
  for (const { code, detail, resource = '' } of wiki.listingProblems(globPrefix(glob))) {
    problems.push({ page: resource, line: 1, column: 1, code, detail, resource });
  }
  const checker = new PageChecker(services);
  let doubt: PageProblem | undefined;
  for (const [done, name] of names.entries()) {
    onProgress?.(done, names.length);
    for (const problem of await checker.problemsOf(name)) {
      // A mistake in the settings is a problem of every page that it concerns, and is reported once, at its own line.
      if (problem.resource !== settingsPage || name === settingsPage) problems.push(problem);
      else doubt ??= problem;
    }
  }
  if (doubt && !names.includes(settingsPage)) {
    const mistakes = await checker.problemsOf(settingsPage);
    // Where only a subfolder is served, the settings page is out of reach.
    problems.push(...(mistakes.length > 0 ? mistakes : [{ ...doubt, page: settingsPage }]));
  }
  const { brokenRules } = checker;
  if (brokenRules.size === 0) return { problems, pages: names.length };
  return { problems: [...problems, ...brokenRules.values()].sort(byPlace), pages: names.length };
}

/** The problems that lie on one page, with the values on it that break the rules of its own tables. */
export async function checkPage(services: CheckServices, name: string): Promise<PageProblem[]> {
  const checker = new PageChecker(services);
  const problems = await checker.problemsOf(name);
  const isOwn = ({ page, resource }: PageProblem): boolean =>
    page === name && (resource !== settingsPage || name === settingsPage);
  return [...problems, ...checker.brokenRules.values()].filter(isOwn).sort(byPlace);
}

function byPlace(a: PageProblem, b: PageProblem): number {
  if (a.page !== b.page) return a.page < b.page ? -1 : 1;
  return a.line - b.line || a.column - b.column;
}

/** Turns an error about the wiki's content into a problem. Any other error ends the check. */
function asProblems(error: unknown): Problem[] {
  if (!(error instanceof WikiError) || error.code === 'unavailable') throw error;
  return [error.toProblem()];
}

/** Checks pages one after another, and remembers what it learns about the targets of links. */
class PageChecker {
  /** The values that break a table's rules. Each is here once, however many tables show it. */
  readonly brokenRules = new Map<string, PageProblem>();
  readonly #problemsByTarget = new Map<string, Problem[]>();
  readonly #anchorsByPage = new Map<string, Set<string>>();
  readonly #timeSlice = new TimeSlice();

  constructor(private readonly services: CheckServices) {}

  /** A page's problems in the order of their places, each only once. */
  async problemsOf(page: string): Promise<PageProblem[]> {
    const distinct = new Map<string, PageProblem>();
    for (const problem of await this.#checkPage(page).catch(asProblems)) {
      const { code, detail, line = 1, column = 1, resource = resourceOfPage(page) } = problem;
      distinct.set(`${line} ${column} ${detail}`, { page, line, column, code, detail, resource });
    }
    return [...distinct.values()].sort(byPlace);
  }

  async #checkPage(name: string): Promise<Problem[]> {
    if (this.#timeSlice.isUsedUp) await this.#timeSlice.yield();
    const page = await this.services.wiki.page(name, { cache: false });
    if (!page) return [];
    const problems = await readInSlices(page.findProblems());
    for (const reference of referencesWithPauses(page, this.services.registry)) {
      if (this.#timeSlice.isUsedUp) await this.#timeSlice.yield();
      if (!reference) continue;
      for (const problem of await this.#checkReference(page, reference).catch(asProblems)) {
        problems.push(placeOn(page, reference, problem));
      }
    }
    return problems;
  }

  /** Only the built-in processors and macros are tried, since those of a plugin may do anything. */
  async #checkReference(page: Item, reference: Reference): Promise<readonly Problem[]> {
    switch (reference.type) {
      case 'link':
        return this.#checkLink(reference);
      case 'macro':
        return this.#checkMacro(reference, page);
      case 'processor':
        return this.#checkProcessor(reference);
      case 'anchor':
        return [];
    }
  }

  async #checkProcessor(reference: ProcessorReference): Promise<readonly Problem[]> {
    const { tables, registry } = this.services;
    const { name, block } = reference;
    if (!registry.processors.has(name)) return [unknownName(reference)];
    if (name === 'Table') return this.#checkTable(block, {});
    if (name === 'WebSed') return (await tables.webSed(block)).problems;
    return [];
  }

  async #checkMacro(reference: MacroReference, page: Item): Promise<readonly Problem[]> {
    const { wiki, registry } = this.services;
    const { name, args } = reference;
    const from = page.pageName;
    if (!macroOn(page, name, registry)) return [unknownName(reference)];
    if (name === 'Table') {
      const { resource, query } = tableCall(args, from);
      return this.#checkTable(resource, query);
    }
    if (name === 'Include' && wikiDialectOf(page.source).moin) {
      const { requireIncluded } = await import('../render/moin/include.js');
      await requireIncluded(wiki, page, args);
    } else if (name === 'Include') {
      // Looking the item up throws if it does not exist.
      await wiki.item(args.trim(), { from });
    }
    return [];
  }

  /**
   * Returns the table's own problems. A value that breaks a rule is noted at its own place, if it has one in the wiki.
   */
  async #checkTable(target: string | Item | undefined, query: TableQuery): Promise<readonly Problem[]> {
    const { tables } = this.services;
    const { problems } = await tables.query(target, { ...query, limit: 0 });
    // The past cannot be mended.
    if (query.rev !== undefined) return problems;
    for (const { page, ...problem } of await tables.brokenRules(target, query)) {
      const { code, detail, resource, line, column = 1 } = problem;
      if (page !== undefined && line !== undefined) {
        this.brokenRules.set(`${resource} ${line} ${detail}`, { page, line, column, code, detail, resource });
      } else {
        problems.push(line === undefined && resource ? { code, detail: `${resource}: ${detail}` } : problem);
      }
    }
    return problems;
  }

  async #checkLink(link: LinkReference): Promise<Problem[]> {
    const problems = await this.#problemsOfTarget(link).catch(asProblems);
    return problems.map(({ code, detail }) => ({
      code,
      detail: `The link to ${quote(link.target)} is broken. ${detail}`,
    }));
  }

  async #problemsOfTarget(link: LinkReference): Promise<Problem[]> {
    const target = await link.resolve(this.services.wiki);
    if (!target) return [];
    const key = `${target.page}#${target.path}`;
    let problems = this.#problemsByTarget.get(key);
    if (!problems) {
      problems = await this.#requireTarget(target).then(() => [], asProblems);
      this.#problemsByTarget.set(key, problems);
    }
    return problems;
  }

  async #requireTarget({ page, path }: LinkTarget): Promise<void> {
    const item = await this.services.wiki.item(page);
    try {
      item.find(path);
    } catch (error) {
      // A name that fits several items still leads a browser to one of them.
      if (hasCode(error, 'ambiguous')) return;
      if (rendererOf(item).hasAnchor?.(item, path)) return;
      if (!(await this.#anchorsOf(item.page)).has(anchorId(path))) throw error;
    }
  }

  async #anchorsOf(page: Item): Promise<ReadonlySet<string>> {
    const known = this.#anchorsByPage.get(page.pageName);
    if (known) return known;
    const anchors = new Set<string>();
    for (const reference of referencesWithPauses(page, this.services.registry)) {
      if (reference?.type === 'anchor') anchors.add(reference.id);
      if (this.#timeSlice.isUsedUp) await this.#timeSlice.yield();
    }
    this.#anchorsByPage.set(page.pageName, anchors);
    return anchors;
  }
}

function unknownName({ type, name }: MacroReference | ProcessorReference): Problem {
  const detail = `Unknown ${type} ${name}. If a plugin has it, load that with --plugin.`;
  return { code: 'invalid', detail };
}

/**
 * Gives a problem a place on the page that is being checked. A problem that lies on another page is
 * placed at the reference that it spoils, and its detail says where it lies.
 */
function placeOn(page: Item, { range }: Reference, problem: Problem): Problem {
  const { resource, line, detail } = problem;
  const isHere = resource === page.resource || resource?.startsWith(`${page.resource}#`);
  if (isHere && line !== undefined) return problem;
  const origin = resource !== undefined && line !== undefined ? `${resource}, line ${line}: ` : '';
  const position = page.source.position(range.start);
  return { ...problem, detail: origin + detail, resource: page.resource, ...position };
}
