import { WikiError } from '../../../errors.js';
import type { Item } from '../../../items/index.js';
import { fileUrl } from '../../../render/core/item-urls.js';
import { pageResource } from '../../../resource/resource.js';
import { checkPageName } from '../../../store/page-name.js';
import { RawBody } from '../../http/request-body.js';
import { ifMatchOf, isCreateOnly } from '../conditions.js';
import { fileBody } from '../file-body.js';
import type { RouteGroup } from '../route-group.js';
import { getFileSchema, putFileSchema } from '../schemas/file-schemas.js';
import { storedView } from '../views.js';

/** A file is named by its page's name and not by a resource string, so `:` and `~` in it mean nothing special. */
function resourceOfFile(name: string): string {
  checkPageName(name);
  return pageResource(name);
}

export const fileRoutes: RouteGroup = (app, { wiki }) => {
  app.get('/files/*', { schema: getFileSchema }, async (request, reply) =>
    fileBody(await wiki.item(resourceOfFile(request.params['*']), request.query), request, reply),
  );

  app.put('/files/*', { schema: putFileSchema, config: { bytesBody: true } }, async (request, reply) => {
    const { body, caller, headers, params, query } = request;
    if (headers['content-type']?.toLowerCase().startsWith('multipart/form-data')) {
      throw new WikiError(
        'bad_request',
        'A form would be stored with its wrapping. Send the file alone, as "curl -T" does.',
      );
    }
    const edit = {
      op: 'set',
      resource: resourceOfFile(params['*']),
      bytes: body instanceof RawBody ? body.bytes : Buffer.alloc(0),
      ifMatch: ifMatchOf(request),
      createOnly: isCreateOnly(request),
    } as const;
    const written = await wiki.write([edit], { ...query, author: caller?.name, guardPages: true });
    const page = written.items[0] as Item;
    if (written.created.length) reply.code(201).header('location', fileUrl(page.pageName));
    return storedView(page, written, {}, reply);
  });
};
