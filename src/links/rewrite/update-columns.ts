import type { Problem } from '../../errors.js';
import { replace, type Splice } from '../../formats/core/splice.js';
import type { Edit, Item } from '../../items/index.js';
import { tableArguments, tableCall } from '../../processors/table-call.js';
import type { MacroReference } from '../../render/core/renderer.js';
import { pageResource } from '../../resource/resource.js';
import type { ChangedColumn, ColumnFollowing, TableOnPage } from '../../tables/index.js';
import { TimeSlice } from '../../time-slice.js';
import type { CandidatePages } from '../find/link-index.js';
import { argumentsRange, mentionsIn } from '../find/mentions.js';
import { holderAt } from '../find/positions.js';
import { boundedProblems, isAboutContent, readOrReport, type WikiView } from '../find/wiki-view.js';

/** Where a table stands, and the text of its settings or arguments. */
interface TablePlace {
  readonly resource: string;
  readonly line: number;
  readonly text: string;
}

/** Goes through the Table blocks and the calls of `Table` on these pages, and makes them follow a column. */
export async function followColumnInWiki(
  view: WikiView,
  candidates: CandidatePages,
  change: ChangedColumn,
): Promise<ColumnFollowing> {
  const effectOn = (await view.tables.dependents()).effectsOf(change);
  const pageEdits: Edit[] = [];
  // Tables that build on the same block ask for the same edits of it.
  const settingEdits = new Map<string, Edit>();
  const updated = new Set<string>();
  const problems: Problem[] = [...candidates.problems];
  const timeSlice = new TimeSlice();

  /** Notes the effect on one table, and answers with its new arguments. A table that cannot be opened has none. */
  const follow = async (
    { resource, line, text }: TablePlace,
    shown: () => TableOnPage,
  ): Promise<string[] | undefined> => {
    if (timeSlice.isUsedUp) await timeSlice.yield();
    try {
      const { edits = [], args, breakage } = (await effectOn(shown())) ?? {};
      if (breakage) {
        problems.push({ code: 'invalid', detail: `This breaks the table at ${resource}. ${breakage}`, resource, line });
      }
      for (const edit of edits) settingEdits.set(edit.resource, edit);
      if (edits.some((edit) => edit.resource.startsWith(`${resource}/`))) updated.add(resource);
      return args;
    } catch (error) {
      if (!isAboutContent(error)) throw error;
      if (text.toLowerCase().includes(change.column.toLowerCase())) {
        const detail = `The table at ${resource} may name that column, but cannot be opened, so it is left as it is.`;
        problems.push({ code: error.code, detail: `${detail} ${error.message}`, resource, line });
      }
      return undefined;
    }
  };

  for (const name of candidates.pages) {
    const page = await readOrReport(view.wiki, name, problems);
    if (!page) continue;
    const { tables, tableCalls } = await mentionsIn(page, view.wiki, view.registry);
    for (const block of tables) {
      const { resource, line } = block;
      await follow({ resource, line, text: block.getContent() }, () => ({ target: block, query: {}, args: [] }));
    }
    const splices: Splice[] = [];
    for (const call of tableCalls) {
      const { resource } = holderAt(page, call.range.start);
      const { line } = page.source.position(call.range.start);
      const args = tableArguments(call.args);
      const values = await follow({ resource, line, text: call.args }, () => {
        const { resource: target, query } = tableCall(call.args, name);
        return { target, query, args };
      });
      if (!values || values.every((value, index) => value === args[index]?.value)) continue;
      const splice = withArguments(page, call, values);
      if (splice) {
        splices.push(splice);
        updated.add(resource);
      } else {
        const detail = `This breaks the table at ${resource}. Its arguments cannot hold the new name of the column.`;
        problems.push({ code: 'unrepresentable', detail, resource, line });
      }
    }
    if (splices.length > 0) {
      pageEdits.push({ op: 'set', resource: pageResource(name), bytes: page.snapshot.spliced(splices).bytes });
    }
  }
  return {
    pageEdits,
    settingEdits: [...settingEdits.values()],
    updated: [...updated],
    problems: boundedProblems(problems),
  };
}

/** The splice that gives a call these values, or undefined if they would not read back. */
function withArguments(page: Item, call: MacroReference, values: readonly string[]): Splice | undefined {
  const { text } = page.source;
  const { start } = argumentsRange(call, text);
  const args = tableArguments(call.args).reduceRight(
    (all, { value, offset }, index) => all.slice(0, offset) + values[index] + all.slice(offset + value.length),
    call.args,
  );
  const readBack = tableArguments(args).map(({ value }) => value);
  const closers = (within: string): number => within.split(/\)\}\}|\)>>|\|\||%%/).length;
  const isSound = readBack.join('\n') === values.join('\n') && closers(args) === closers(call.args);
  if (!isSound || !text.startsWith(call.args, start)) return undefined;
  return replace({ start, end: start + call.args.length }, args);
}
