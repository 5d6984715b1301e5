import { inject } from 'light-my-request';

/** Posts a multipart form as a browser does. A value that is a list of files is sent as those. */
export async function postForm({ app }, url, fields) {
  const form = new FormData();
  for (const [name, values] of Object.entries(fields)) {
    for (const value of [values].flat()) form.append(name, value);
  }
  const request = new Response(form);
  const headers = { 'content-type': request.headers.get('content-type') };
  await app.ready();
  return inject(app.routing, { method: 'POST', url, headers, payload: Buffer.from(await request.arrayBuffer()) });
}

const entities = { quot: '"', amp: '&', lt: '<', gt: '>', '#39': "'" };
const unescaped = (text) => text.replace(/&(quot|amp|lt|gt|#39);/g, (_, name) => entities[name]);

export const hiddenFieldsOf = ({ body }) =>
  Object.fromEntries(
    [...body.matchAll(/<input type="hidden" name="(\w+)" value="([^"]*)">/g)].map(([, name, value]) => [
      name,
      unescaped(value),
    ]),
  );

/** What a screen says, without its markup. */
export const wordsOf = ({ body }) => unescaped(body.replace(/<[^>]*>/g, '').replace(/\s+/g, ' '));
