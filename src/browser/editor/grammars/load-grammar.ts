import { StreamLanguage } from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import type { Grammar } from '../../../formats/core/writing-guide.js';
import { attributes } from './attributes.js';
import { delimited } from './delimited.js';

interface PageFacts {
  readonly delimiter: string | undefined;
  readonly text: string;
}

const shell = async () => StreamLanguage.define((await import('@codemirror/legacy-modes/mode/shell')).shell);

const loaders: Record<Grammar, (page: PageFacts) => Promise<Extension>> = {
  wiki: async () => StreamLanguage.define((await import('./wiki.js')).wiki),
  markdown: async () => (await import('./markdown.js')).markdownPage,
  // Unlike CodeMirror's newer grammar, this one takes comments, and a value on each line.
  json: async () => StreamLanguage.define((await import('@codemirror/legacy-modes/mode/javascript')).json),
  yaml: async () => (await import('@codemirror/lang-yaml')).yamlLanguage,
  toml: async () => StreamLanguage.define((await import('@codemirror/legacy-modes/mode/toml')).toml),
  sections: async () => StreamLanguage.define((await import('@codemirror/legacy-modes/mode/properties')).properties),
  attributes: async () => StreamLanguage.define(attributes),
  shell,
  delimited: async ({ delimiter = ',' }) => StreamLanguage.define(delimited(delimiter)),
  plain: async ({ text }) => (/^#!.*\b(?:ba|da|k|z)?sh\b/.test(text) ? shell() : []),
};

/** Loads only the grammar that the server names. */
export const loadGrammar = (grammar: Grammar, page: PageFacts): Promise<Extension> => loaders[grammar](page);
