// A script that uses a wiki through the library, for stress/crash.mjs to kill. It takes its writes and reads over HTTP
// in the server's form, so that the run can drive both alike. Usage: node stress/library-writer.mjs FOLDER-OR-URL
import http from 'node:http';
import { json } from 'node:stream/consumers';
import { openWiki } from '../dist/index.js';

const wiki = await openWiki(process.argv[2], { onError: (error) => console.error(error.message) });

async function answer(request) {
  if (request.method === 'POST') {
    const { revision } = await wiki.write((await json(request)).edits);
    return JSON.stringify({ revision });
  }
  const { pathname } = new URL(request.url, 'http://localhost');
  return (await wiki.item(pathname.slice('/items/'.length))).getContent();
}

const server = http.createServer((request, response) => {
  answer(request).then(
    (body) => response.end(body),
    (error) => response.writeHead(500).end(JSON.stringify(error.message)),
  );
});
server.listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${server.address().port}`));
