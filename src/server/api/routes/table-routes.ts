import type { Readable } from 'node:stream';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Static } from 'typebox';
import { WikiError } from '../../../errors.js';
import { requireNoConflictAmong } from '../../../formats/core/conflict-markers.js';
import { tableHtml } from '../../../processors/table-html.js';
import { itemPath } from '../../../resource/item-path.js';
import type { Services } from '../../../services.js';
import {
  type ActionOptions,
  csvLines,
  type TableAction,
  type TableResult,
  type Tables,
} from '../../../tables/index.js';
import { bodyOf } from '../../http/long-body.js';
import { mediaType, RawBody } from '../../http/request-body.js';
import { sendTogether } from '../../http/send-together.js';
import { etagOf, ifMatchOf } from '../conditions.js';
import type { RouteGroup } from '../route-group.js';
import {
  type ActionParameters,
  actionSchema,
  type QueryParameters,
  querySchema,
  sourceActionSchema,
  sourceQuerySchema,
} from '../schemas/table-schemas.js';

export const tableRoutes: RouteGroup = (app, services) => {
  const { tables } = services;
  app.get('/tables', { schema: sourceQuerySchema, onSend: sendTogether }, ({ query }, reply) =>
    tableBody(services, undefined, query, reply),
  );
  app.get('/tables/*', { schema: querySchema, onSend: sendTogether }, ({ params, query }, reply) =>
    tableBody(services, params['*'] || undefined, query, reply),
  );

  const options = { config: { rawBody: true }, onRequest: labelBody };
  app.post('/tables', { schema: sourceActionSchema, ...options }, (request, reply) =>
    act(tables, undefined, request, reply),
  );
  app.post('/tables/*', { schema: actionSchema, ...options }, (request, reply) =>
    act(tables, request.params['*'] || undefined, request, reply),
  );
};

async function tableBody(
  { tables, wiki }: Pick<Services, 'tables' | 'wiki'>,
  resource: string | undefined,
  {
    format = 'json',
    bom,
    filter = [],
    row_filter = [],
    col_list,
    cols = col_list,
    ...query
  }: Static<typeof QueryParameters>,
  reply: FastifyReply,
): Promise<string | Buffer | Readable> {
  // CSV has no way to say that rows were left out, so by default it has all of them.
  const limit = query.limit ?? (format === 'csv' ? Infinity : undefined);
  const settings = { ...query, filter: [filter, row_filter].flat(), cols, limit };
  if (format === 'json') {
    reply.type('application/json; charset=utf-8');
    const json = await tables.queryJson(resource, settings);
    return Buffer.isBuffer(json) ? json : bodyOf(json);
  }
  if (format === 'svg') return svgBody(await tables.query(resource, { ...settings, limit: 0 }), reply);
  if (format === 'csv' && query.summary && !query.group_by) {
    // A summary that replaces the rows needs none of them, and so is not held to the limit in cells.
    const totals = await tables.query(resource, { ...settings, limit: 0 });
    if (totals.view.groupBy.length === 0) return csvBody(summarySheet(totals), totals, bom, reply);
  }
  if (format === 'html') {
    const result = await tables.query(resource, settings);
    reply.header('content-security-policy', "default-src 'none'").type('text/html; charset=utf-8');
    return bodyOf([String(await tableHtml(result, wiki))]);
  }
  const result = await tables.queryData(resource, settings);
  return csvBody(result, result, bom, reply);
}

async function svgBody({ view, problems }: TableResult, reply: FastifyReply): Promise<string> {
  const { standaloneSvg } = await import('../../../render/charts/chart-svg.js');
  const svg = standaloneSvg(view.chart, problems);
  reply.headers({ 'content-security-policy': "default-src 'none'", 'x-content-type-options': 'nosniff' });
  reply.type('image/svg+xml; charset=utf-8');
  return svg;
}

type Sheet = Parameters<typeof csvLines>[0];

function csvBody(
  sheet: Sheet,
  { problems }: Pick<TableResult, 'problems'>,
  bom: boolean | undefined,
  reply: FastifyReply,
): Promise<string | Readable> {
  requireNoConflictAmong(problems);
  reply.header('x-content-type-options', 'nosniff').type('text/csv; charset=utf-8');
  return bodyOf(csvLines(sheet, bom));
}

/** CSV has no place for a summary beside the rows, so a summary that the URL asks for replaces them. */
const summarySheet = ({ summary = {}, view }: TableResult): Sheet => ({
  columns: view.figures,
  rows: [{ data: summary }],
});

/** Any body but CSV is read and checked as JSON, since `curl -d` labels all that it sends as a form. */
async function labelBody(request: FastifyRequest): Promise<void> {
  const isCsv = /csv|tab-separated|ms-excel/.test(mediaType(request));
  const isImport = Object.hasOwn(request.query as object, 'action') && mediaType(request) !== 'application/json';
  const type = isCsv || isImport ? 'text/csv' : 'application/json';
  request.headers['content-type'] = type + (/;.*/s.exec(request.headers['content-type'] ?? '')?.[0] ?? '');
}

/** If the request names no charset, the import gets the bytes and detects their encoding itself. */
function csvOf(body: RawBody): string | Buffer {
  if (!body.hasCharset) return body.bytes;
  const { text, encoding } = body.decode();
  return encoding ? body.bytes : text;
}

async function act(
  tables: Tables,
  resource: string | undefined,
  request: FastifyRequest<{ Querystring: Static<typeof ActionParameters> }>,
  reply: FastifyReply,
): Promise<FastifyReply> {
  const { source_spec, match_spec, record_start, ...given } = request.query;
  const { body } = request;
  const sent = body instanceof RawBody ? { action: 'import', csv: given.encoding ? body.bytes : csvOf(body) } : body;
  const { message, dryRun, ...action } = { ...given, ...(sent as TableAction & ActionOptions) };
  if (given.key !== undefined && action.action !== 'import') {
    throw new WikiError('bad_request', 'The parameter "key" goes with the action import only.');
  }
  if (given.encoding !== undefined && !(body instanceof RawBody)) {
    throw new WikiError('bad_request', 'The parameter "encoding" goes with a body of CSV only.');
  }
  const options = { message, dryRun, author: request.caller?.name, ifMatch: ifMatchOf(request) };
  const result = await tables.act(resource, action, { ...options, source: { source_spec, match_spec, record_start } });
  if (result.version !== undefined) reply.header('etag', etagOf(result.version));
  if (action.action === 'add_record' && !dryRun) reply.code(201).header('location', itemPath(result.resource ?? ''));
  return reply.send(result);
}
