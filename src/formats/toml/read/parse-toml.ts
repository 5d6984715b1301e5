import { createRequire } from 'node:module';
import type * as Toml from 'toml-eslint-parser';
import { willAllocate } from '../../core/allocation.js';
import type { SourceProblem } from '../../core/node.js';
import type { Source } from '../../core/source.js';
import type { Range } from '../../core/splice.js';
import { buildTree } from './build-tree.js';
import type { TomlDocument, TomlVersion } from './tree.js';

/** The library takes hundreds of bytes a token while it parses. This keeps it inside Node's default heap. */
export const mostCharacters = 4_000_000;

/** The most that a text of nothing but short values takes. */
const bytesPerCharacter = 500;

let library: typeof Toml | undefined;

/**
 * Reads text as the oldest version of TOML that it is valid in, up to `newest`.
 * @param borrowsHeader whether the first header stands above the text in the page, and only says where the pairs belong
 */
export function parseToml(
  source: Source,
  range: Range,
  newest: TomlVersion = '1.1',
  borrowsHeader = false,
): TomlDocument | SourceProblem {
  const text = source.slice(range);
  if (text.length > mostCharacters) {
    const detail = `The TOML has more than ${mostCharacters} characters. Split it into several pages, or store it as JSON.`;
    return { code: 'too_large', detail, offset: range.start, limit: mostCharacters };
  }
  // The library takes a lone CR for a line end, but TOML and its other readers do not.
  const loneCr = text.search(/\r(?!\n)/);
  if (loneCr >= 0) {
    const detail = 'A line ends in CR alone, which TOML does not allow. Save the file with LF or CRLF line ends.';
    return { code: 'invalid', detail, offset: range.start + loneCr };
  }
  const parsed = parseAs('1.0', source, range, borrowsHeader);
  return 'code' in parsed && parsed.code === 'invalid' && newest === '1.1'
    ? parseAs('1.1', source, range, borrowsHeader)
    : parsed;
}

function parseAs(
  version: TomlVersion,
  source: Source,
  range: Range,
  borrowsHeader: boolean,
): TomlDocument | SourceProblem {
  // The library is loaded on first use, so that commands which read no TOML do not wait for it.
  library ??= createRequire(import.meta.url)('toml-eslint-parser') as typeof Toml;
  willAllocate(bytesPerCharacter * (range.end - range.start));
  try {
    const program = library.parseTOML(source.slice(range), { tomlVersion: version });
    const root = buildTree(program, source, range.start, borrowsHeader);
    if ('code' in root) return root;
    const comments = program.comments.map((comment) => range.start + comment.range[0]);
    return { source, range, version, root, comments };
  } catch (error) {
    if (error instanceof library.ParseError) {
      const offset = Math.min(range.start + error.index, range.end);
      return { code: 'invalid', detail: `${error.message.replace(/\.$/, '')}.`, offset };
    }
    // The library puts each character of a string, and each open bracket, on the stack.
    if (!(error instanceof RangeError)) throw error;
    const detail = 'The TOML has a value of over 100,000 characters, or thousands of nested brackets. Shorten it.';
    return { code: 'too_large', detail, offset: range.start };
  }
}
