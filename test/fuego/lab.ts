import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { pack } from 'tar-stream';
import { expect } from 'vitest';

/** A tar archive. A member is `[name, content]`, or `[header]` for one without content. */
export async function tarOf(members) {
  const archive = pack();
  for (const [name, content] of members) archive.entry(typeof name === 'string' ? { name } : name, content ?? '');
  archive.finalize();
  return buffer(archive);
}

export const runId = 'run-2030-01-02_03-04-05-Functional.bc-on-lab-1:bbb';
export const runFolder = 'files/runs/2030-01-02_03-04-05-Functional.bc-on-lab-1:bbb/';
export const runJson = '{"name": "Functional.bc", "status": "PASS", "metadata": {"board": "bbb"}}\n';

/** A run's package, with these members after its record. */
export const runOf = async (...members) => gzipSync(await tarOf([['run/run.json', runJson], ...members]));

/** Fuego's client, on the `send` of `makeApp`. */
export function clientOf(send, prefix = '/fuego') {
  async function post(action, body, headers) {
    const reply = await send('POST', `${prefix}/fserver.py/?action=${action}`, body, headers);
    expect(reply.statusCode).toBe(200);
    return reply.body;
  }
  const upload = (action, name, archive) => {
    const head = `--edge\r\nContent-Disposition: form-data; name="file1"; filename="${name}"\r\n\r\n`;
    const body = Buffer.concat([Buffer.from(head), archive, Buffer.from('\r\n--edge--\r\n')]);
    return post(action, body, { 'content-type': 'multipart/form-data; boundary=edge' });
  };
  return {
    call: (action, fields = {}, headers = {}) => post(action, String(new URLSearchParams(fields)), headers),
    upload,
    putRun: (archive, id = runId) => upload('put_run', `${id}.frp`, archive),
  };
}
