import type { FastifyReply, FastifyRequest } from 'fastify';
import { quote, WikiError } from '../../../errors.js';
import { runPackages } from '../../../fuego/package-kinds.js';
import { isListName } from '../../../fuego/record-lists.js';
import type { Wiki } from '../../../items/index.js';
import { itemUrl } from '../../../render/core/item-urls.js';
import { fileBody } from '../file-body.js';

/** Answers for a path under `/fserver-data/`: `files/...` is an archive or a log, and `data/...` is a record. */
export async function sendDownload(
  wiki: Wiki,
  path: string,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<FastifyReply> {
  const [root, ...steps] = path.split('/').filter(Boolean);
  const [folder = '', name] = steps;
  let page: string | undefined;
  if (root === 'files') page = `files/${steps.join('/')}`;
  if (root === 'data' && isListName(folder)) page = steps.join('/');
  const file = page === undefined ? undefined : await wiki.page(page);
  if (file) return reply.send(fileBody(file, request, reply));

  // The folder of a run leads to the run's page, which lists its files.
  const isRunFolder = root === 'files' && folder === 'runs' && steps.length === 2;
  const run = isRunFolder && (await wiki.page(runPackages.pagesOf(`run-${name}`).record));
  if (run) return reply.redirect(itemUrl(run));
  throw new WikiError('not_found', `There is no download ${quote(path)}.`);
}
