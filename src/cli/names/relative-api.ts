import type { WikiApi } from '../../client/api.js';
import { type Problem, WikiError } from '../../errors.js';
import type { Edit, ItemDescription } from '../../items/index.js';
import type { TableQuery, TableRow } from '../../tables/index.js';
import type { RelativeNames } from './relative-names.js';

/**
 * A wiki as it looks from the current folder: every name that goes in or comes out is translated. What pages hold is
 * not, so a link or a `source_spec` in a page means the same from every folder.
 */
export function withRelativeNames(api: WikiApi, names: RelativeNames): WikiApi {
  const withResource = <T extends { resource?: string }>(entry: T): T =>
    entry.resource === undefined ? entry : { ...entry, resource: names.showResource(entry.resource) };

  const withDiff = <T extends { diff?: string }>(reply: T): T =>
    reply.diff === undefined ? reply : { ...reply, diff: names.showDiff(reply.diff) };

  const showProblem = <T extends Pick<Problem, 'resource' | 'detail'>>(problem: T): T => ({
    ...withResource(problem),
    detail: names.showText(problem.detail, [problem.resource]),
  });

  const withProblems = <T extends { problems?: Problem[] }>(reply: T): T =>
    reply.problems ? { ...reply, problems: reply.problems.map(showProblem) } : reply;

  const showItem = (item: ItemDescription): ItemDescription => ({
    ...withProblems(withResource(item)),
    name: item.kind === 'page' ? names.showPage(item.name) : item.name,
  });

  const showChange = <T extends { page: string; resources?: readonly string[] }>(change: T): T => ({
    ...change,
    page: names.showPage(change.page),
    ...(change.resources && { resources: change.resources.map((resource) => names.showResource(resource)) }),
  });

  function showRow<T extends Partial<TableRow>>(row: T): T {
    const cells = row.cells && Object.entries(row.cells).map(([column, cell]) => [column, withResource(cell)]);
    // A group of rows has an empty resource.
    return { ...(row.resource ? withResource(row) : row), ...(cells && { cells: Object.fromEntries(cells) }) };
  }

  function showError(error: unknown, asked: string | undefined): unknown {
    if (!(error instanceof WikiError)) return error;
    const { resource, candidates } = error.facts;
    const detail = names.showText(error.message, [resource, asked, ...(candidates ?? [])]);
    const facts = { ...withResource(error.facts), candidates: candidates?.map((name) => names.showResource(name)) };
    return new WikiError(error.code, detail, facts, { cause: error.cause });
  }

  /** Calls the wiki with a name translated into its resource string, and translates the names in an error back. */
  async function about<Name extends string | undefined, T>(
    name: Name,
    call: (resource: Name) => Promise<T>,
  ): Promise<T> {
    const resource = (name === undefined ? name : names.toResource(name)) as Name;
    try {
      return await call(resource);
    } catch (error) {
      throw showError(error, resource);
    }
  }

  function toEdit(given: Edit): Edit {
    // The files that happen to lie near a file outside any wiki are not searched for links to it.
    const edit = 'updateLinks' in given && !names.isInWiki ? { ...given, updateLinks: false } : given;
    const resource = names.toResource(edit.resource);
    const isWholePage = !/#./.test(resource);
    if (isWholePage && names.isThroughLink && ['remove', 'move', 'rename'].includes(edit.op)) {
      const detail = `${edit.resource} is a symbolic link to a page of a wiki. Name the page itself, or use rm or mv on the link.`;
      throw new WikiError('bad_request', detail);
    }
    if (edit.op !== 'move' && edit.op !== 'add') return { ...edit, resource };
    // A sibling is a path from its parent, unless it is a whole resource string.
    const [before, after] = [edit.before, edit.after].map((sibling) =>
      typeof sibling === 'string' && sibling.indexOf('#') > 0 ? names.toResource(sibling) : sibling,
    );
    if (edit.op === 'add' || edit.to === undefined) return { ...edit, resource, before, after };
    return {
      ...edit,
      resource,
      before,
      after,
      to: edit.to.includes('#') ? names.toResource(edit.to) : names.toPage(edit.to),
    };
  }

  function toSource<T extends Pick<TableQuery, 'source_spec' | 'match_spec'>>(source: T): T {
    const { source_spec, match_spec } = source;
    const isList = match_spec !== undefined && !match_spec.includes('<tbwikidb>');
    return source_spec === undefined ? source : { ...source, source_spec: names.toSourceSpec(source_spec, isList) };
  }

  return {
    ...api,
    async pages(options) {
      const list = await api.pages({ ...options, glob: names.toGlob(options?.glob) });
      const pages = list.pages.map((page) => ({ ...withResource(page), name: names.showPage(page.name) }));
      return { ...withProblems(list), pages };
    },
    get: async (name, options) => showItem(await about(name, (resource) => api.get(resource, options))),
    data: (name, options) => about(name, (resource) => api.data(resource, options)),
    html: (name, options) => about(name, (resource) => api.html(resource, options)),
    evaluate: (name, options) => about(name, (resource) => api.evaluate(resource, options)),
    async outline(name, options) {
      const outline = await about(name, (resource) => api.outline(resource, options));
      return { ...outline, items: outline.items.map(withResource) };
    },
    getFile: (name, options) => api.getFile(names.toPage(name), options),
    async write(edits, options) {
      const translated = edits.map(toEdit);
      const reply = await about(edits[0]?.resource, () => api.write(translated, options));
      return {
        ...withDiff(reply),
        items: reply.items.map((item) => item && showItem(item)),
        ...(reply.formatChanges && { formatChanges: reply.formatChanges.map(showProblem) }),
        ...(reply.linkProblems && { linkProblems: reply.linkProblems.map(showProblem) }),
      };
    },
    async query(name, query = {}) {
      const translated = {
        ...toSource(query),
        query: query.query && names.toResource(query.query),
        conf: query.conf && names.toResource(query.conf),
      };
      const reply = await about(name, (resource) => api.query(resource, translated));
      return { ...withProblems(reply), rows: reply.rows.map(showRow) };
    },
    async act(name, action, options = {}) {
      const source = options.source && toSource(options.source);
      const result = await about(name, (resource) => api.act(resource, action, { ...options, source }));
      return { ...withDiff(withProblems(showRow(result))), message: names.showText(result.message, [result.resource]) };
    },
    history: async (name, options) => (await about(name, (resource) => api.history(resource, options))).map(withDiff),
    async getRevision(rev) {
      const revision = await about(undefined, () => api.getRevision(rev));
      return { ...revision, changes: revision.changes.map((change) => withDiff(showChange(change))) };
    },
    async undo(rev, options) {
      const result = await about(undefined, () => api.undo(rev, options));
      return { ...withDiff(result), changes: result.changes.map(showChange) };
    },
    async diff(from, to, options) {
      const differences = await api.diff(from, to, { ...options, glob: names.toGlob(options?.glob) });
      return differences.map((difference) => names.showDifference(difference));
    },
    async *follow(options) {
      for await (const change of api.follow({ ...options, glob: names.toGlob(options?.glob) })) {
        yield showChange(change);
      }
    },
    async search(text, options) {
      const result = await api.search(text, { ...options, glob: names.toGlob(options?.glob) });
      return { ...withProblems(result), hits: result.hits.map(withResource) };
    },
    async links(name, options) {
      const list = await about(name, (resource) => api.links(resource, options));
      const links = list.links.map((link) => ({
        ...withResource(link),
        page: names.showPage(link.page),
        target: names.showResource(link.target),
      }));
      return { ...withProblems(list), links };
    },
    async check(glob) {
      const result = await api.check(names.toGlob(glob));
      // A problem's sentence quotes links as the page has them, so it stays as it is.
      const problems = result.problems.map((problem) => ({
        ...withResource(problem),
        page: names.showPage(problem.page),
        detail: names.showText(problem.detail, []),
      }));
      return { ...result, problems };
    },
  };
}
