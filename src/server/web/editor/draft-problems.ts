import { counted } from '../../../counted.js';
import { WikiError } from '../../../errors.js';
import { applySplices, replace } from '../../../formats/core/splice.js';
import { PageSnapshot, pageWithText } from '../../../items/index.js';
import type { PageProblem } from '../../../lint/check-result.js';
import { checkPage } from '../../../lint/check-wiki.js';
import { type Html, html } from '../../../render/core/html.js';
import type { Services } from '../../../services.js';
import { EditConflict, type EditorForm, editedPage, findEdited, saveText } from './save-text.js';

/** What is wrong with the text in the editor. */
export interface DraftProblems {
  /** The line of the page on which the text starts. */
  readonly firstLine: number;
  /** Their lines and columns count from the start of the text. */
  readonly inText: readonly PageProblem[];
  /** What has no place in the text: a change of format, a refusal, or harm to the rest of the page. */
  readonly general: readonly string[];
}

/** Judges a draft as `check` would judge its page after a save. Nothing is stored. */
export async function draftProblems(services: Services, typed: EditorForm): Promise<DraftProblems> {
  const { wiki } = services;
  const { pageName } = editedPage(typed.resource);
  const { page, item } = await findEdited(wiki, typed);
  const stored =
    page?.snapshot ?? PageSnapshot.empty(pageName, wiki.limits.nesting, (await wiki.settings()).rulesFor(pageName));

  // The text is not merged with what others saved in its place, since that would shift its lines.
  // If its item is gone, it goes on new lines at the end of the page, as in a save.
  const { source } = stored;
  const range = item?.node.outer ?? { start: source.text.length, end: source.text.length };
  const lead = !item && /[^\n]$/.test(source.text.slice(-1)) ? '\n' : '';
  const isLineEnded = range.end < source.text.length && source.slice(range).endsWith('\n');
  const text = isLineEnded && !typed.text.endsWith('\n') ? `${typed.text}\n` : typed.text;
  const draft = pageWithText(stored, applySplices(source.text, [replace(range, lead + text)]));

  const start = range.start + lead.length;
  const first = draft.source.position(start);
  const lastLine = range.end < source.text.length ? draft.source.position(start + text.length - 1).line : Infinity;
  const isInText = ({ line }: PageProblem): boolean => line >= first.line && line <= lastLine;

  const problems = await checkWithDraft(services, draft);
  const inText = problems.filter(isInText).map((problem) => ({
    ...problem,
    line: problem.line - first.line + 1,
    column: problem.line === first.line ? Math.max(1, problem.column - first.column + 1) : problem.column,
  }));
  const elsewhere = await newProblems(
    services,
    problems.filter((problem) => !isInText(problem)),
  );
  const general = [
    ...(await warningsOfSave(services, typed, problems)),
    ...elsewhere.map(({ line, detail }) => `Outside this text, on line ${line} of the page: ${detail}`),
  ];
  return { firstLine: first.line, inText, general };
}

/** Links and tables that refer to the draft's own page must find the draft, so it is checked in a view of the wiki. */
async function checkWithDraft({ wiki, tables, registry }: Services, draft: PageSnapshot): Promise<PageProblem[]> {
  const view = wiki.withDraft(draft);
  const tablesOfView = tables.viewOf(view);
  try {
    return await checkPage({ wiki: view, tables: tablesOfView, registry }, draft.page);
  } finally {
    await tablesOfView.close();
  }
}

/** Those of a draft's problems that its stored page does not have. */
async function newProblems(services: Services, problems: readonly PageProblem[]): Promise<PageProblem[]> {
  if (!problems[0]) return [];
  // A detail may name a line, which the draft shifts, or suggest names, which the draft changes.
  const gist = ({ detail }: PageProblem): string => detail.replace(/\bline \d+| Did you mean.*/gi, '');
  const known = new Set((await checkPage(services, problems[0].page)).map(gist));
  return problems.filter((problem) => !known.has(gist(problem)));
}

/** What saving would say, unless a problem says it already. A conflict is left for the save itself to show. */
async function warningsOfSave({ wiki }: Services, typed: EditorForm, known: readonly PageProblem[]): Promise<string[]> {
  try {
    const { formatChanges } = await saveText(wiki, typed, { dryRun: true });
    return formatChanges.map(({ detail }) => detail);
  } catch (error) {
    if (error instanceof EditConflict) return [];
    if (!(error instanceof WikiError)) throw error;
    const isKnown = known.some(({ code, line }) => code === error.code && line === error.facts.line);
    return isKnown ? [] : [`This cannot be saved. ${error.message}`];
  }
}

const mostListed = 100;

/** The list that the editor's script shows, and from which it marks the text. People read the page's line numbers. */
export function problemsHtml({ firstLine, inText, general }: DraftProblems): Html {
  const placed = inText
    .slice(0, mostListed)
    .map(
      ({ line, column, detail }) =>
        html`<li data-line="${line}" data-column="${column}"><button type="button" class="link">Line ${line + firstLine - 1}</button> <span>${detail}</span></li>`,
    );
  const entries = [...general.slice(0, mostListed).map((detail) => html`<li>${detail}</li>`), ...placed];
  const total = inText.length + general.length;
  const cut = total > entries.length ? `, of which ${entries.length} are shown` : '';
  const summary = total === 0 ? 'No problems found' : counted(total, 'problem') + cut;
  return html`<ul class="draft-problems" aria-label="Problems" data-first-line="${firstLine}" data-summary="${summary}">${entries}</ul>`;
}
