import type { FastifyRequest } from 'fastify';
import { quote, WikiError } from '../../../errors.js';
import { scalarText } from '../../../formats/core/data.js';
import type { FuegoUpload } from '../../../fuego/fuego-call.js';
import type { Limits } from '../../../limits.js';
import { formOf } from '../../http/form-fields.js';
import { bodyNesting } from '../../http/request-body.js';

const uploadField = 'file1';

/** What Fuego's client sent: the fields that are not blank, and the package if there is one. */
export async function readCall(
  request: FastifyRequest,
  limits: Limits,
): Promise<{ form: Map<string, string>; upload: FuegoUpload | undefined }> {
  const { fields, files } = await formOf(request, bodyNesting(limits), uploadField);
  const form = new Map<string, string>();
  for (const [name, value] of fields) {
    const text = scalarText(value);
    if (text === undefined) throw new WikiError('bad_request', `The field ${quote(name)} must be a plain value.`);
    if (text !== '') form.set(name, text);
  }
  if (files.length > 1) throw new WikiError('bad_request', `Send one package at a time, as the file ${uploadField}.`);
  const [file] = files;
  return { form, upload: file && { name: file.name, bytes: Buffer.from(await file.arrayBuffer()) } };
}
