import { Ajv, type ErrorObject, type ValidateFunction } from 'ajv';
import type { FastifyInstance } from 'fastify';
import { quote, WikiError } from '../../errors.js';
import { RawBody } from './request-body.js';

/** Checks requests against their route's schema. Only a query is coerced, and no key is ever dropped. */
export function validateRequests(app: FastifyInstance): void {
  const options = { discriminator: true, strict: false, verbose: true, validateSchema: false };
  const exact = new Ajv(options);
  const coercing = new Ajv({ ...options, coerceTypes: 'array' });
  app.setValidatorCompiler(({ schema, httpPart }) => {
    // A schema is compiled on first use, since compiling all of them would hold up the start.
    let validate: ValidateFunction | undefined;
    return (data) => {
      validate ??= (httpPart === 'body' ? exact : coercing).compile(schema);
      if (data instanceof RawBody || validate(data)) return true;
      const error = validate.errors?.at(-1) as ErrorObject;
      return { error: new WikiError('bad_request', validationMessage(error, httpPart === 'body')) };
    };
  });
}

/** A schema's objection in the words of the API. It needs Ajv's `verbose` option. */
export function validationMessage(
  { keyword, instancePath, params, message, parentSchema }: ErrorObject,
  isBody: boolean,
): string {
  const noun = isBody ? 'key' : 'parameter';
  const whole = isBody ? 'The body' : 'The query';
  const subject = instancePath ? `The ${noun} ${quote(instancePath.slice(1))}` : whole;
  switch (keyword) {
    case 'additionalProperties': {
      const known = Object.keys(parentSchema?.properties ?? {});
      const mend = known.length ? `Those known are: ${known.join(', ')}.` : 'It takes none.';
      return `${subject} has an unknown ${noun} ${quote(params.additionalProperty)}. ${mend}`;
    }
    case 'required':
      return `${subject} needs the ${noun} ${quote(params.missingProperty)}.`;
    case 'enum':
      return `${subject} must be one of: ${params.allowedValues.join(', ')}.`;
    case 'discriminator': {
      const variants: { properties: Record<string, { const?: string }> }[] = parentSchema?.oneOf ?? [];
      const tags = variants.map(({ properties }) => properties[params.tag]?.const);
      return `${subject} needs ${quote(params.tag)} to be one of: ${tags.join(', ')}.`;
    }
    case 'anyOf':
      return `${subject} has the wrong type.`;
    default:
      return `${subject} ${message}.`;
  }
}
