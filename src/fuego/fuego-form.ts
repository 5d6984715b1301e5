import { quote, WikiError } from '../errors.js';

/** What Fuego's client sent, less the action and the blank values. */
export type FuegoForm = ReadonlyMap<string, string>;

export function required(form: FuegoForm, name: string): string {
  const value = form.get(name);
  if (value === undefined) throw new WikiError('bad_request', `The field ${name} is missing.`);
  return value;
}

/** Host and board names become part of a file name and of a line in a list, joined by a colon. */
const plainName = /^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_.+@-]{0,99}$/u;

/** The board that a form names, as `host:board`. */
export function boardOf(form: FuegoForm): string {
  const names = ['host', 'board'].map((field) => {
    const name = required(form, field);
    if (plainName.test(name)) return name;
    const rule = 'Use up to 100 letters, digits and _ . + @ -, and start with a letter or a digit.';
    throw new WikiError('bad_request', `${quote(name)} cannot name a ${field}. ${rule}`);
  });
  return names.join(':');
}
