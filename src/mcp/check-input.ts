import { Ajv } from 'ajv';
import { WikiError } from '../errors.js';
import { validationMessage } from '../server/http/validation.js';

const ajv = new Ajv({ discriminator: true, strict: false, verbose: true, validateSchema: false });

/** Throws `bad_request`, in the words of the API, unless the input fits the schema. */
export function requireValid(schema: object, input: unknown): void {
  const fault = ajv.validate(schema, input) ? undefined : ajv.errors?.at(-1);
  if (fault) throw new WikiError('bad_request', validationMessage(fault, true));
}

/** The protocol's JSON is read into doubles, so a longer integer has lost digits by the time it is here. */
export function refuseRounded(input: unknown): void {
  const waiting = [input];
  for (const value of waiting) {
    if (typeof value === 'object' && value !== null) {
      for (const inner of Object.values(value)) waiting.push(inner);
    }
    if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER) {
      const mend = 'Use write to set it as "content", with its digits in a string.';
      throw new WikiError('unrepresentable', `The number ${value} may have lost digits on its way here. ${mend}`);
    }
  }
}
