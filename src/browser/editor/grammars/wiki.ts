import type { StreamParser, StringStream } from '@codemirror/language';
import { json } from '@codemirror/legacy-modes/mode/javascript';
import { yaml } from '@codemirror/legacy-modes/mode/yaml';
import { attributes } from './attributes.js';

interface OpenBlock {
  /** The braces that close it, which are as many as opened it. */
  readonly closer: string;
  /** Undefined for text that is shown as it is. */
  readonly parser: StreamParser<unknown> | undefined;
  readonly state: unknown;
  /** Only a block that has a name or a processor can hold a table. */
  readonly holdsData: boolean;
}

type Rules = readonly (readonly [pattern: RegExp, style: string])[];

const atLineStart: Rules = [
  [/^(?:##|#(?:acl|format|language|pragma|redirect|refresh|deprecated)\b).*/, 'comment'],
  [/^(={1,6}) .* \1\s*$/, 'heading'],
  [/^-{4,}\s*$/, 'contentSeparator'],
  [/^\s*;[^:]+:|^\s[^:[]+::(?=\s|$)/, 'propertyName'],
  [/^\s+(?:[*.]|(?:\d+|[aAiI])\.(?:#\d+)?)(?=\s)/, 'keyword'],
];

const inLine: Rules = [
  [/^(?:\{\{\{.*?\}\}\}|``.+?``|`[^`]+`)/, 'monospace'],
  [/^(?:\[\[.+?\]\]|\{\{attachment:.+?\}\})/, 'link'],
  [/^(?:\{\{\w+(?:\(.*?\))?\}\}|<<\w+(?:\(.*?\))?>>)/, 'macroName'],
  [/^(?:https?:\/\/|ftp:\/\/|mailto:)[^\s|<>]+/, 'url'],
  [/^'{5}.+?'{5}/, 'strong emphasis'],
  [/^'''.+?'''/, 'strong'],
  [/^''.+?''/, 'emphasis'],
  [/^--\(.+?\)--/, 'strikethrough'],
];

const styleBy = (rules: Rules, stream: StringStream): string | undefined =>
  rules.find(([pattern]) => stream.match(pattern))?.[1];

const isRow = ({ string }: StringStream): boolean => /^\s*\|\|/.test(string);

function inlineToken(stream: StringStream): string | null {
  if (isRow(stream) && stream.match(/^\|\|(?:<[^<>]*>)?/)) return 'separator';
  const style = styleBy(inLine, stream);
  if (!style && !stream.match(/^\w+/)) stream.next();
  return style ?? null;
}

/** @param tag what follows the opening braces, such as `#!Table:Idle` */
function openBlock(braces: string, tag: string): OpenBlock {
  let parser: StreamParser<unknown> | undefined;
  if (/^#!json\b/i.test(tag)) parser = json;
  else if (/^#!yaml\b/i.test(tag)) parser = yaml;
  else if (/^(?!#!)\S|^#!(?:Table|WebSed)\b/.test(tag)) parser = attributes as StreamParser<unknown>;
  return {
    closer: '}'.repeat(braces.length),
    parser,
    state: parser?.startState?.(2),
    holdsData: parser === attributes,
  };
}

/** Copies a parser's state as CodeMirror does for one that has no `copyState`. */
const copied = (state: unknown): unknown =>
  Object.fromEntries(
    Object.entries(state ?? {}).map(([key, value]) => [key, Array.isArray(value) ? [...value] : value]),
  );

/** Wiki markup. It only colours: what the text means is for the server's parser to say. */
export const wiki: StreamParser<{ block: OpenBlock | undefined }> = {
  startState: () => ({ block: undefined }),
  copyState: ({ block }) => ({ block: block && { ...block, state: copied(block.state) } }),
  token(stream, state) {
    const { block } = state;
    if (!block) {
      const opening = stream.sol() && /^\s*(\{{3,})(?!.*\}\}\})(.*)/.exec(stream.string);
      if (!opening) return (stream.sol() && styleBy(atLineStart, stream)) || inlineToken(stream);
      state.block = openBlock(opening[1] ?? '', opening[2]?.trim() ?? '');
      stream.skipToEnd();
      return 'keyword';
    }
    if (stream.sol() && stream.string.trim() === block.closer) {
      state.block = undefined;
      stream.skipToEnd();
      return 'keyword';
    }
    if (block.holdsData && isRow(stream)) return inlineToken(stream);
    if (block.parser) return block.parser.token(stream, block.state);
    stream.skipToEnd();
    return 'monospace';
  },
};
