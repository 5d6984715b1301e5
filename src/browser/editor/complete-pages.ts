import {
  autocompletion,
  type Completion,
  type CompletionContext,
  type CompletionResult,
  pickedCompletion,
} from '@codemirror/autocomplete';
import type { Extension } from '@codemirror/state';
import type { Grammar } from '../../formats/core/writing-guide.js';
import { allIn, parseHtml } from '../page/dom.js';

/** A place in the text at which a page's name is written. */
interface NamePlace {
  /** Tells the server how names are spelled here. */
  readonly place: 'resource' | 'wiki-link' | 'attachment' | 'note-link' | 'url';
  /** Matches the line up to the cursor. Its group is what has been typed of the name. */
  readonly before: RegExp;
  /** Matches the rest of a name that the cursor stands in. It needs a closed link, or it would swallow prose. */
  readonly rest: RegExp;
  /** Closes a link that nothing ends yet. */
  readonly closer?: string;
}

const inBrackets = { before: /\[\[([^[\]|#]*)$/, rest: /^[^[\]|#]*(?=(?:[|#][^[\]]*)?\]\])/, closer: ']]' };
const argumentRest = /^[^,;&#(){<]*(?=(?:[,;&#][^{<]*)?\)(?:\}\}|>>))/;

const tableSource: NamePlace = {
  place: 'resource',
  before: /^\s*(?:source_spec|conf|query|refers_to)\s*=\s*([^#*]*)$/,
  rest: /^[^#]*/,
};

const placesByGrammar: Partial<Record<Grammar, readonly NamePlace[]>> = {
  wiki: [
    {
      place: 'attachment',
      before: /(?:\{\{|\[\[)attachment:([^|}\]]*)$/,
      rest: /^[^|{}[\]]*(?=(?:\|[^{}[\]]*)?(?:\}\}|\]\]))/,
    },
    { place: 'wiki-link', ...inBrackets },
    { place: 'resource', before: /(?:\{\{|<<)(?:Include|Table)\(\s*([^,;&#()=]*)$/, rest: argumentRest },
    { place: 'resource', before: /Table\([^)]*\b(?:source_spec|conf|query) *= *([^,;&#()]*)$/, rest: argumentRest },
    tableSource,
  ],
  markdown: [
    { place: 'note-link', ...inBrackets },
    { place: 'url', before: /\]\(([^\s()#:]*)$/, rest: /^[^\s()#]*(?=[#)]| ")/, closer: ')' },
    tableSource,
  ],
  attributes: [tableSource],
};

/** No more of a long line than this is searched at each key. */
const longestContext = 500;

/** Offers page names. The server picks the best few, so the browser never loads the names of a whole wiki. */
export function completePageNames(url: string, grammar: Grammar): Extension {
  const places = placesByGrammar[grammar];
  if (!places) return [];

  async function suggest(context: CompletionContext): Promise<CompletionResult | null> {
    const { pos, state } = context;
    const before = state.sliceDoc(Math.max(state.doc.lineAt(pos).from, pos - longestContext), pos);
    const found = places?.find((place) => place.before.test(before));
    const typed = found?.before.exec(before)?.[1];
    if (!found || typed === undefined) return null;

    const request = new AbortController();
    context.addEventListener('abort', () => request.abort(), { onDocChange: true });
    try {
      const query = new URLSearchParams({ place: found.place, typed });
      const response = await fetch(`${url}&${query}`, { signal: request.signal });
      const entries = allIn(parseHtml(await response.text()), 'li[data-text]');
      // With a name typed in full, Enter must start a new line, and not pick a longer name.
      if (!context.explicit && entries.some(({ dataset }) => dataset.text === typed)) return null;
      const options = entries.map((entry) => optionFor(entry.textContent ?? '', entry.dataset.text ?? '', found));
      return { from: pos - typed.length, options, filter: false };
    } catch {
      // Without the server there is nothing to offer, and the name can still be typed.
      return null;
    }
  }
  return autocompletion({ override: [suggest], icons: false });
}

function optionFor(label: string, text: string, { rest, closer = '' }: NamePlace): Completion {
  return {
    label,
    apply(view, completion, from, to) {
      const replaced = rest.exec(view.state.sliceDoc(to, view.state.doc.lineAt(to).to))?.[0];
      const insert = replaced === undefined ? text + closer : text;
      view.dispatch({
        changes: { from, to: to + (replaced?.trimEnd().length ?? 0), insert },
        selection: { anchor: from + insert.length },
        annotations: pickedCompletion.of(completion),
        userEvent: 'input.complete',
      });
    },
  };
}
