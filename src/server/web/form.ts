import { WikiError } from '../../errors.js';
import { formDataOf } from '../http/form-fields.js';

/** The fields of a posted form. Text has LF for its line ends, whatever the browser sent. */
export class Form {
  readonly #texts = new Map<string, string[]>();
  readonly #files = new Map<string, File[]>();

  /** Reads `application/x-www-form-urlencoded` and `multipart/form-data`. */
  static async read(bytes: Uint8Array, contentType: string): Promise<Form> {
    const form = new Form();
    for (const [name, value] of await formDataOf(bytes, contentType)) {
      if (typeof value !== 'string') {
        // A file input in which nothing was chosen sends a file without a name.
        if (value.name !== '') form.#files.set(name, [...form.files(name), value]);
        continue;
      }
      const values = form.#texts.get(name) ?? [];
      values.push(withPlainLineEnds(value));
      form.#texts.set(name, values);
    }
    return form;
  }

  /** The last value of a field. */
  get(name: string): string | undefined {
    return this.#texts.get(name)?.at(-1);
  }

  all(name: string): readonly string[] {
    return this.#texts.get(name) ?? [];
  }

  files(name: string): readonly File[] {
    return this.#files.get(name) ?? [];
  }

  entries(): [name: string, value: string][] {
    return [...this.#texts].flatMap(([name, values]) => values.map((value): [string, string] => [name, value]));
  }
}

const withPlainLineEnds = (text: string): string => text.split(/\r\n?/).join('\n');

/** Text as it comes back from an untouched `<textarea>`. */
export const asTyped = (text: string): string => withPlainLineEnds(text).replaceAll('\0', '\uFFFD').toWellFormed();

export const damagedForm = (): WikiError =>
  new WikiError('bad_request', 'The form lacks some of its hidden fields. Open it again.');

/** Reads what `JSON.stringify` put in a hidden field, where it survives the browser's treatment of line ends. */
export function parseHidden(text: string | undefined): unknown {
  try {
    return JSON.parse(text ?? '');
  } catch {
    throw damagedForm();
  }
}
