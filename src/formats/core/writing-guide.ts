/** The ways in which the editor can colour text. Several formats may share one. */
export type Grammar =
  'wiki' | 'markdown' | 'json' | 'yaml' | 'toml' | 'sections' | 'attributes' | 'shell' | 'delimited' | 'plain';

/** What the editor needs to know of a format in which a whole page can be written. */
export interface WritingGuide {
  readonly grammar: Grammar;
  /** The format's name for people who do not know it, as it follows "How to write". */
  readonly title: string;
  /** The main rules, in a sentence or two. */
  readonly summary: string;
  /** Pieces of valid text, by what they are for. */
  readonly examples: Readonly<Record<string, string>>;
}
