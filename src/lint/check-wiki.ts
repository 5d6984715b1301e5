import { hasCode, type Problem, quote, WikiError } from '../errors.js';
import { globPrefix, type Item } from '../items/index.js';
import { type Reference, referencesIn } from '../links/page-references.js';
import { tableCall } from '../processors/table-call.js';
import type { Progress } from '../progress.js';
import { linkTarget } from '../render/core/item-urls.js';
import { printResource } from '../resource/resource.js';
import { isBinary } from '../search/passages.js';
import type { Services } from '../services.js';
import { TimeSlice } from '../time-slice.js';
import type { CheckResult, PageProblem } from './check-result.js';

type Parts = Pick<Services, 'wiki' | 'tables' | 'registry'>;

/** Every problem in the pages that match a glob: what does not parse, and links, macros and tables that lead nowhere. */
export async function checkWiki(parts: Parts, glob?: string, onProgress?: Progress): Promise<CheckResult> {
  const names = await parts.wiki.pages(glob);
  const checker = new Checker(parts);
  const problems: PageProblem[] = parts.wiki
    .listingProblems(globPrefix(glob))
    .map(({ code, detail, resource = '' }) => ({ page: resource, line: 1, column: 1, code, detail, resource }));
  for (const [done, name] of names.entries()) {
    onProgress?.(done, names.length);
    for (const problem of await checker.problemsOf(name)) problems.push(problem);
  }
  return { problems, pages: names.length };
}

/** A fault of the wiki's content as a problem. Any other fault ends the check. */
function asProblems(error: unknown): Problem[] {
  if (!(error instanceof WikiError) || error.code === 'unavailable') throw error;
  return [error.toProblem()];
}

class Checker {
  readonly #links = new Map<string, Problem[]>();
  readonly #anchors = new Map<string, Set<string>>();
  readonly #timeSlice = new TimeSlice();

  constructor(private readonly parts: Parts) {}

  async problemsOf(name: string): Promise<PageProblem[]> {
    const problems = await this.#find(name).catch(asProblems);
    const resource = printResource({ page: name, path: [] });
    const placed = problems.map(({ code, detail, line = 1, column = 1, ...rest }) => {
      return { page: name, line, column, code, detail, resource: rest.resource ?? resource };
    });
    const distinct = new Map(placed.map((problem) => [`${problem.line} ${problem.column} ${problem.detail}`, problem]));
    return [...distinct.values()].sort((a, b) => a.line - b.line || a.column - b.column);
  }

  async #find(name: string): Promise<Problem[]> {
    if (this.#timeSlice.isUsedUp) await this.#timeSlice.yield();
    const page = await this.parts.wiki.page(name, { cache: false });
    if (!page || isBinary(page)) return [];
    const { problems } = page;
    for (const reference of referencesIn(page, this.parts.registry)) {
      for (const problem of await this.#follow(page, reference).catch(asProblems)) {
        problems.push(placeOn(page, reference, problem));
      }
      if (this.#timeSlice.isUsedUp) await this.#timeSlice.yield();
    }
    return problems;
  }

  /** A plugin's processors and macros are not run, since they may do anything. */
  async #follow(page: Item, reference: Reference): Promise<readonly Problem[]> {
    if (reference.type === 'link') return this.#followLink(reference.target, page.pageName);
    const { wiki, tables, registry } = this.parts;
    const { type, name } = reference;
    if (!(type === 'macro' ? registry.macros : registry.processors).has(name)) {
      return [{ code: 'invalid', detail: `Unknown ${type} ${name}. If a plugin has it, load that with --plugin.` }];
    }
    if (type === 'processor') {
      if (name === 'Table') return (await tables.query(reference.block, { limit: 0 })).problems;
      return name === 'WebSed' ? (await tables.webSed(reference.block)).problems : [];
    }
    if (name === 'Include') await wiki.item(reference.args.trim(), { from: page.pageName });
    if (name !== 'Table') return [];
    const { resource, query } = tableCall(reference.args, page.pageName);
    return (await tables.query(resource, { ...query, limit: 0 })).problems;
  }

  async #followLink(target: string, from: string): Promise<Problem[]> {
    const { page, path } = linkTarget(target, from);
    const key = `${page}#${path}`;
    const problems = this.#links.get(key) ?? (await this.#requireTarget(page, path).then(() => [], asProblems));
    this.#links.set(key, problems);
    return problems.map(({ code, detail }) => ({ code, detail: `The link to ${quote(target)} is broken. ${detail}` }));
  }

  async #requireTarget(page: string, path: string): Promise<void> {
    const item = await this.parts.wiki.item(page);
    try {
      item.find(path);
    } catch (error) {
      if (!hasCode(error, 'ambiguous') && !this.#hasAnchor(item, path)) throw error;
    }
  }

  #hasAnchor({ page }: Item, name: string): boolean {
    const idOf = (text: string): string => text.trim().replaceAll(' ', '_');
    let anchors = this.#anchors.get(page.pageName);
    if (!anchors) {
      const macros = [...referencesIn(page, this.parts.registry)].filter((it) => it.type === 'macro');
      anchors = new Set(macros.filter((it) => it.name === 'Anchor').map(({ args }) => idOf(args)));
      this.#anchors.set(page.pageName, anchors);
    }
    return anchors.has(idOf(name));
  }
}

/** A problem that lies on another page is shown at the reference that it spoils, with its own place in the text. */
function placeOn(page: Item, { offset }: Reference, problem: Problem): Problem {
  const { resource, line, detail } = problem;
  const isHere = resource === page.resource || resource?.startsWith(`${page.resource}#`);
  if (isHere && line !== undefined) return problem;
  const origin = resource !== undefined && line !== undefined ? `${resource}, line ${line}: ` : '';
  return { ...problem, detail: origin + detail, resource: page.resource, ...page.source.position(offset) };
}
