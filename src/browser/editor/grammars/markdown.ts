import { markdown, markdownLanguage } from '@codemirror/lang-markdown';
import { yamlFrontmatter, yamlLanguage } from '@codemirror/lang-yaml';
import { type Language, StreamLanguage } from '@codemirror/language';
import { json } from '@codemirror/legacy-modes/mode/javascript';
import { attributes } from './attributes.js';

const blockLanguages = new Map<string, Language>([
  ['json', StreamLanguage.define(json)],
  ['yaml', yamlLanguage],
  ['table', StreamLanguage.define(attributes)],
]);

const { language } = markdown({
  base: markdownLanguage,
  codeLanguages: (info) => blockLanguages.get(/\w+/.exec(info)?.[0].toLowerCase() ?? '') ?? null,
});

/** The language alone. The keys that come with it would renumber lists, and so change lines that nobody touched. */
export const markdownPage: Language = yamlFrontmatter({ content: language }).language;
