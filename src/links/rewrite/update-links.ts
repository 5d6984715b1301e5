import { type Problem, quote } from '../../errors.js';
import type { Edit, Item, LinkedWrite, Relocation } from '../../items/index.js';
import type { ChangedColumn } from '../../tables/index.js';
import type { CandidatePages, LinkIndex, PageQuestion } from '../find/link-index.js';
import { mentionsIn, type PageMentions } from '../find/mentions.js';
import { cellsByTable, companionsOf, mayBeCompanion, referringTablesIn } from '../find/table-links.js';
import { boundedProblems, isAboutContent, readOrReport, type WikiView } from '../find/wiki-view.js';
import { Relocations } from './relocations.js';
import { followColumnInWiki } from './update-columns.js';
import { type Transition, updateMentions } from './update-mentions.js';

type ColumnEdit = Extract<Edit, { op: 'rename_column' | 'remove_column' }>;

const isColumnEdit = (edit: Edit): edit is ColumnEdit => edit.op === 'rename_column' || edit.op === 'remove_column';

/** Applies a run of edits with `updateLinks`, and answers with the references that it could not keep. */
export async function updateLinks(stored: WikiView, index: LinkIndex, write: LinkedWrite): Promise<Problem[]> {
  const update = new LinkUpdate(stored, index, write);
  try {
    await update.run();
    return boundedProblems(update.problems);
  } finally {
    await update.close();
  }
}

/**
 * Compares the wiki before some edits with the wiki after them. Renames and moves that follow one another are compared
 * as one step, so a swap by way of a third name leaves no trace of that name.
 */
class LinkUpdate {
  readonly problems: Problem[] = [];
  readonly #views: WikiView[] = [];

  constructor(
    private readonly stored: WikiView,
    private readonly index: LinkIndex,
    private readonly write: LinkedWrite,
  ) {}

  async run(): Promise<void> {
    const { edits } = this.write;
    for (let next = 0; next < edits.length; ) {
      const first = edits[next] as Edit;
      if (isColumnEdit(first)) {
        await this.#changeColumn(first, next);
        next += 1;
        continue;
      }
      const before = this.#freeze();
      const steps: Relocation[] = [];
      for (; next < edits.length && !isColumnEdit(edits[next] as Edit); next += 1) {
        const step = await this.write.apply(next);
        if (step) steps.push(step);
      }
      await this.#follow(before, steps);
    }
  }

  async close(): Promise<void> {
    for (const { tables } of this.#views) await tables.close();
  }

  /** The wiki as the write has left it so far. */
  #freeze(): WikiView {
    const wiki = this.stored.wiki.viewOf(this.write.freeze());
    const view = { wiki, tables: this.stored.tables.viewOf(wiki), registry: this.stored.registry };
    this.#views.push(view);
    return view;
  }

  /** The index knows the stored pages, so those that the write has edited are candidates too. */
  async #candidates(question: PageQuestion): Promise<CandidatePages> {
    const { pages, problems } = await this.index.pagesWith(question);
    return {
      pages: [...new Set([...pages, ...this.write.editedPages(), ...(question.naming ?? [])])].sort(),
      problems,
    };
  }

  async #changeColumn(edit: ColumnEdit, position: number): Promise<void> {
    const { resource, as, name, ifMatch } = edit;
    const { to, areTablesUpdated } = edit.op === 'rename_column' ? edit : {};
    const view = this.#freeze();
    let list: Item | undefined;
    let change: ChangedColumn | undefined;
    try {
      list = await view.wiki.item(resource, { as });
      if (!areTablesUpdated) change = await (await view.tables.dependents()).changedColumn(list, name, to);
    } catch (error) {
      // The edit itself is refused below, and says why.
      if (!isAboutContent(error)) throw error;
    }
    const following = change && (await followColumnInWiki(view, await this.#candidates({ tables: 'all' }), change));
    this.problems.push(...(following?.problems ?? []));
    if (to === undefined) {
      await this.write.apply(position);
      return;
    }
    await this.write.applyAlso(following?.pageEdits ?? []);

    // Rewriting a `Table` macro on the table's own page changes the version that the caller sent. So that version is
    // checked against the text from before the rewrite.
    const wasCurrent = ifMatch !== undefined && list?.hasVersion([ifMatch].flat());
    const before = this.#freeze();
    const step = await this.write.apply(position, wasCurrent ? { ...edit, ifMatch: undefined } : undefined);
    await this.#follow(before, step ? [step] : []);
    await this.write.applyAlso(following?.settingEdits ?? []);
  }

  async #follow(before: WikiView, steps: readonly Relocation[]): Promise<void> {
    const relocations = new Relocations(steps);
    const transition = { before, after: this.#freeze(), relocations, problems: this.problems };
    const movesCompanion = relocations.pages.some(mayBeCompanion);
    const candidates = await this.#candidates({
      naming: relocations.pages,
      tables: movesCompanion ? 'all' : 'referring',
    });
    this.problems.push(...candidates.problems);
    const pages = new Map<string, PageMentions>();
    for (const name of candidates.pages) {
      const page = await readOrReport(before.wiki, name, this.problems);
      if (page) pages.set(name, await mentionsIn(page, before.wiki, before.registry));
    }
    const rewrittenPages = await updateMentions(pages, transition, this.write);
    // Reference cells and templates name rows and pages, so a change to a column cannot break them.
    if (steps[0]?.isOfColumn) return;
    // A row may be named by a link in its first cell, so a page with a rewritten link may have rows with new names.
    await this.#repairCells(
      [...pages.values()].flatMap(referringTablesIn),
      [...relocations.pages, ...rewrittenPages],
      transition,
    );
    if ((await before.wiki.pages()).some(mayBeCompanion)) {
      await this.#checkCompanions(
        [...pages.values()].flatMap(({ tables }) => tables),
        transition,
      );
    }
  }

  async #repairCells(tables: readonly Item[], pages: readonly string[], transition: Transition): Promise<void> {
    const { before, relocations } = transition;
    for (const [block, cells] of await cellsByTable(tables, pages, before, this.problems)) {
      const after = this.#freeze();
      const followed = new Map<string, string | undefined>();
      const follow = async (resource: string): Promise<string | undefined> => {
        if (!followed.has(resource)) {
          const { root, path } = await before.wiki.locate(resource);
          const item = root?.lookUp(path);
          // A row that is no item, such as a scanned one, has not moved.
          followed.set(resource, item ? (await relocations.follow(item, after.wiki))?.resource : resource);
        }
        return followed.get(resource);
      };
      let edits: Edit[] = [];
      try {
        const table = await relocations.follow(block, after.wiki);
        const repair = table && (await (await after.tables.dependents()).repairCells(table, cells, follow));
        edits = repair?.edits ?? [];
        for (const problem of repair?.problems ?? []) this.problems.push(problem);
      } catch (error) {
        if (!isAboutContent(error)) throw error;
        const { resource, line } = block;
        const detail = `The reference columns of ${resource} could not be updated. ${error.message}`;
        this.problems.push({ code: error.code, detail, resource, line });
      }
      await this.write.applyAlso(edits);
    }
  }

  /** A table finds its template and its forms by their names, and has no setting in which a new name could stand. */
  async #checkCompanions(tables: readonly Item[], { before, relocations }: Transition): Promise<void> {
    const after = this.#freeze();
    for (const block of tables) {
      const companions = await companionsOf(block, before);
      const table = companions.length > 0 ? await relocations.follow(block, after.wiki) : undefined;
      if (!table) continue;
      const kept = await companionsOf(table, after);
      for (const page of companions.map((name) => relocations.pageAfter(name))) {
        if (kept.includes(page)) continue;
        const { resource, line } = table;
        const detail = `The table ${resource} finds its template and forms by their names, and no longer finds ${quote(page)}.`;
        this.problems.push({ code: 'not_found', detail, resource, line });
      }
    }
  }
}
